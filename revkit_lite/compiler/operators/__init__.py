"""The word operators, each as one record of its bits and of how it is planned."""
