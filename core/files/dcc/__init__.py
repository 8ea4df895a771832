"""Digital Calibration Certificates in the schema of PTB, from Wavebench or any laboratory."""
