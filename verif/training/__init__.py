"""The ECG network's examples, its fit and its scores."""
