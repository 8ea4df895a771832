"""The coach: learns a tuner from a few readings, and says where to set it next."""
