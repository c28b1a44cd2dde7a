"""Replays real days in steps, and lets each policy re-plan from what was known by then.

days       a day's flights and aircraft, and the delays that they really met
operation  that day as it unfolds under a plan that keeps changing
policies   the ways to re-plan
scoring    each policy's delay and changes, for a day and over many
"""
