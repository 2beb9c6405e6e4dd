# The closures on a model that is fitted to Oregon's real monthly landings. The paper's settings land too much late in
# the season, and so overstate what an early closure costs. For landings of your own, set the key landings.
extends: ../configs/dungeness_closure.yaml
calibrate: true
summer_limit: 1200  # lb a vessel and week from mid-June. Assumed: section 4.1.1 gives the rule, but no figure
