"""Benches built from the physics, with the flaws that the papers assume away.

They share nothing with the virtual bench or the methods' equations. Each draws its parts within
the limits that its worksheet declares, and `core.evaluate` sees only the worksheet.
"""
