"""The parts of EDF and BDF files that recordings and hypnograms share."""
