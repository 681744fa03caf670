"""The parts of the readers of ADSM's scenario databases and NAADSM's scenario XML."""
