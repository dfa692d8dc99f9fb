"""What P6 and MS Project files have in common: a reader fills a draft, which becomes a project."""
