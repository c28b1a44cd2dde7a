"""From a day's records to a live request, using nothing that happened after its `now`.

moment     the time that the user gave, and the day that it falls on
knowledge  each leg as it was known then; the other modules see no more than that
day        the legs that the request is about
rotations  which aircraft has flown, or is to fly, each of them
planning   that as a plan, and the flights' updates
"""
