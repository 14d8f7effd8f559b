"""Small tools that know nothing of sleep or EEG."""
