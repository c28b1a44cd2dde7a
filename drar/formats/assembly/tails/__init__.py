"""From the legs that a file gives each tail to routes that those tails can fly.

recorded     what the file says: each tail's legs, and which of them connect
block_times  how long an unreported leg would take
bridges      the flights that could be assumed
network      the best routes for one fleet, as a min-cost flow
naming       which tail flies each route
loose_legs   a fleet for each leg that has neither tail nor fleet
routing      all of that, in one call
account      what it changed, in sentences
"""
