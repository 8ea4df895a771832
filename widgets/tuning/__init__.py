"""Live tuning: the meter, the charts and the coach's panel."""
