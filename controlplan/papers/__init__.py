"""The claims of the four published Zika papers, each as a small check."""
