"""What a station keeps: runs, equipment, benches and the laboratory.

Private: docs/python-interface.md lists what programs may rely on.
"""
