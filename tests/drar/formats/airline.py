"""A small airline with two fleets, whose files the tests vary."""

from datetime import date

from drar.formats import InputFile, ReadOptions, import_request

PLAN = """Flight;Date;From;To;STD;STA;Reg;A/C Type
XQ100;17.03.2026;FRA;LIS;06:00;08:10;D-AIBA;320
XQ101;17.03.2026;LIS;FRA;09:00;13:05;D-AIBA;320
XQ102;17.03.2026;FRA;VIE;14:00;15:25;D-AIBA;320
XQ103;17.03.2026;VIE;FRA;16:10;17:40;D-AIBA;320
XQ200;17.03.2026;FRA;VIE;07:00;08:25;D-AIBB;320
XQ201;17.03.2026;VIE;FRA;09:10;10:40;D-AIBB;320
XQ300;17.03.2026;FRA;ZRH;07:00;07:55;D-ECJA;E90
XQ301;17.03.2026;ZRH;FRA;08:30;09:25;D-ECJA;E90
"""
PLAN_WITHOUT_TAILS = PLAN.replace("Reg", "Remark")
HISTORY = "Flight;Date;From;To;STD;STA;Reg;A/C Type;Arr Delay\n" + "".join(
    f"{row.replace('17.03', f'{day:02}.03')};{day * number % 40}\n"
    for day in range(1, 15)
    for number, row in enumerate(PLAN.splitlines()[1:])
)
SHORT_PLAN = (
    "flight,date,origin,destination,departure,arrival,tail,remark\n"
    "ZZ101,2026-03-17,DEN,MSP,09:40,12:34,N1ZZ,Café\n"
    "ZZ102,2026-03-17,MSP,DEN,13:15,14:20,N1ZZ,\n"
)
FLEETS = "tail,fleet,remark\nN1ZZ,A319,Café\nN2ZZ,320,\n"


def imported(write, plan=PLAN, **choices):
    """The import of `plan`, with each table among the choices given as its text."""
    for name in {"maintenance", "turn_times", "fleets", "history"} & choices.keys():
        choices[name] = write(choices[name], f"{name}.csv")
    return import_request(write(plan), **choices)


def warns(result, phrase):
    return any(phrase in warning for warning in result.warnings)


def table(*lines, history=None, day=None, **choices):
    """The import of a table given by its lines. Choices may be those of `ReadOptions`."""
    names = choices.keys() & ReadOptions.__dataclass_fields__.keys()
    options = ReadOptions(**{name: choices.pop(name) for name in names})
    past = [InputFile("past.csv", "\n".join(history).encode())] if history else []
    schedule = InputFile("plan.csv", "\n".join(lines).encode())
    first = day and date(2026, 5, day)  # The 4th is a Monday.
    return import_request(schedule, past, date=first, options=options, **choices)


def numbers(result):
    return [flight.number for flight in result.request.flights]


def blocks(result):
    return [(f.arrival - f.departure).total_seconds() / 60 for f in result.request.flights]
