"""A Digital Calibration Certificate that Wavebench did not write."""


def named(name):
    return f'<dcc:name><dcc:content lang="en">{name}</dcc:content></dcc:name>'


def quantity(name, values):
    return f"<dcc:quantity>{named(name)}{values}</dcc:quantity>"


def listed(values, unit, expanded=""):
    uncertainty = expanded and (
        f"<si:expandedUncXMLList><si:uncertaintyXMLList>{expanded}</si:uncertaintyXMLList>"
        "<si:coverageFactorXMLList>2</si:coverageFactorXMLList></si:expandedUncXMLList>"
    )
    return (
        f"<si:realListXMLList><si:valueXMLList>{values}</si:valueXMLList>"
        f"<si:unitXMLList>{unit}</si:unitXMLList>{uncertainty}</si:realListXMLList>"
    )


FACTORS = "<dcc:list>{}{}</dcc:list>".format(
    quantity("Frequency", listed("1 2", r"\giga\hertz")),
    quantity("Calibration factor", listed("0.985 0.979", r"\one", "0.009 0.010")),
)


def certificate(data=FACTORS):
    return f"""<?xml version="1.0" encoding="utf-8"?>
<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si">
<dcc:administrativeData>
  <dcc:coreData><dcc:uniqueIdentifier>C-7</dcc:uniqueIdentifier></dcc:coreData>
  <dcc:items><dcc:item>{named("Power sensor")}<dcc:model>PS-18</dcc:model>
    <dcc:identifications><dcc:identification refType="basic_serialNumber">
      <dcc:value>1234</dcc:value>
    </dcc:identification></dcc:identifications>
  </dcc:item></dcc:items>
  <dcc:calibrationLaboratory>
    <dcc:contact>{named("Example laboratory")}</dcc:contact>
  </dcc:calibrationLaboratory>
  <dcc:statements>
    <dcc:statement refType="basic_recalibration"><dcc:date>2028-03-01</dcc:date></dcc:statement>
  </dcc:statements>
</dcc:administrativeData>
<dcc:measurementResults><dcc:measurementResult>
  <dcc:measuringEquipments><dcc:measuringEquipment>{named("Calorimeter")}
    <dcc:certificate><dcc:referralID>P-1</dcc:referralID></dcc:certificate>
  </dcc:measuringEquipment></dcc:measuringEquipments>
  <dcc:results>
    <dcc:result>{named("Calibration factor")}<dcc:data>{data}</dcc:data></dcc:result>
  </dcc:results>
</dcc:measurementResult></dcc:measurementResults>
</dcc:digitalCalibrationCertificate>"""
