# One job for each assignment that is collected. Only for a project that no student can read.
include:
  - local: .polhode/collect-*.yml
