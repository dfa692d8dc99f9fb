"""Instance generators, the baseline and the runners behind `crashdesk bench`."""
