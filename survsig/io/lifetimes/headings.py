"""What the words of a heading are evidence for. A heading that says nothing known settles nothing."""

import re

from survsig.io.lifetimes.table import Column
from survsig.io.lifetimes.time_units import Unit, is_known
from survsig.structure.graphs.link_columns import bare


def _any_of(*choices: str) -> re.Pattern[str]:
    return re.compile(rf"\b({'|'.join(choices)})\b")


TIME = _any_of(
    r"t|h|ttf|tbf|times?|life|lives|lifetimes?|age|duration|survival|runtime|uptime|seconds|minutes|hours?|hrs|days",
    r"weeks|months|years|\w*cycles|km|kilomet\w+|miles|mileage|distance|revolutions",
    r"nf|usage|laufzeit|lebensdauer|standzeit|zeit|durée|tiempo|tempo",
)
# These name the time only where no other heading does: "Month" may be that of the calendar.
PERIOD = _any_of(r"x|day|week|month|quarter|year|period|interval|inspection|\w+time|lifespan|tenure|odometer")
# A time, but not the age of a unit.
OTHER_TIME = _any_of(
    r"date|repair\w*|down|downtime|outage|install\w*|inspect\w*|number(?! of)|labou?r|man|lead|delay|wait\w*|mttr|ttr",
    r"warranty|rated|design|expected|target|per(?! unit)|since last|restor\w+|response|fix",
    r"mtbf|mttf|(service|pm|maintenance) interval|limit|planned|next|due",
)
# "Hours since installation" and "Days between repairs" are ages after all.
_ELAPSED = _any_of(r"since(?! last (inspect|check|serv|pm|test))|to date|between|before|until|to first")
# As in "Flow (m3/h)".
_RATE = re.compile(r"[(\[]\s*(?!time|life|age|t\b)[^\W\d]\w{0,2}/(h|hr|min|s|d|day)\s*[)\]]", re.IGNORECASE)
CUMULATIVE = _any_of(r"cum\w*")
# A date or a reading that is not when a life ended: it lies ahead, or belongs to one of several failures.
NO_END = _any_of(r"planned|scheduled|next|due|warranty|expected|predicted|expir\w+|target|(last|previous) fail\w*")
STATUS = _any_of(r"status|state|cens\w*|event|fail\w*|susp\w+|delta|indicator|outcome|observed|dead")
REASON = _any_of(r"reason|cause|why|result|disposition")
FAILURE = _any_of(
    r"(?<!not )(?<!no )fail\w*|no failed|broke\w*|breakdowns?|deaths?|died|dead|events?|observed|ttf",
    r"cracked|rejects",
)
WITHDRAWN = _any_of(r"cens\w*|susp\w+|withdraw\w+|run ?outs?|lost")
SURVIVING = _any_of(r"survivors?|survived|surviving|still|unfailed|remaining|running|working|not failed")
AT_RISK = _any_of(r"at risk|n risk|entering|exposed|at start|on test")
OF_SURVIVORS = _any_of(r"cens\w*|susp\w+|survivors?|survived|surviving|still|at risk|withdraw\w+|unfailed")
INSTALLED = _any_of(
    r"install\w*|fitted|fitment|commission\w*|(in|into) service|deployed|mounted|laid|einbau\w*",
    r"at fitting|fitting (date|reading)",
)
REMOVED = _any_of(r"remov\w+|replac\w+|retire\w*|scrap\w*|decommission\w*|uninstall\w*|out of service|ausbau\w*")
LAST_SEEN = _any_of(
    r"last (seen|known|obs\w*|check\w*|inspect\w*|read\w*|contact)",
    r"as of|current(?! m?a$)(?= )|(?<= )current$|latest|now|today|cens\w*",
)
FOUND = _any_of(r"inspect\w*|found|detected|discovered|read ?out")
LAST_WORKING = _any_of(r"(?<!since )(last|previous)( seen| known| inspection)? (ok|good|working|pass\w*|inspect\w*)")
START = _any_of(r"start\w*|begin\w*|initial|from|on|in")
END = _any_of(r"end\w*|stop\w*|finish\w*|final|to|until|off|out|exit")
METER = _any_of(r"\w*meter|odo|reading|hobbs|smu|counter")
ENTRY = _any_of(
    r"tl|entry|entered|left trunc\w*|trunc\w* left",
    r"first (observ\w+|seen|monitored)",
    r"(start|beginning) of (the )?(observ|monitor|record)\w*|(observ|monitor|record)\w* (start\w*|from|since|beg\w+)",
)
CUTOFF = _any_of(r"tr|right trunc\w*|trunc\w* right")
TRUNCATION = _any_of(r"trunc\w*")
CONDITION = _any_of(r"temp\w*|degrees?|deg|volt\w*|stress|strain|load|pressure|humidity|torque|amplitude|speed|dose")
# Measures of use that no table can convert to time.
THROUGHPUT = _any_of(
    r"tonnes|tons|tonnage|lit(re|er)s|gallons|barrels|m3|[kmg]wh|met(re|er)s|feet|throughput|processed|produced",
    r"shifts|batches|trips|runs|uses|prints|copies|lifts|passes|heats|switchings|impacts",
)
EXPENSE = _any_of(r"customers|costs?|price|repair\w*|down|downtime|outage|labou?r|mttr|ttr")
# What a unit is like, or where it is. These neither count units nor measure their age.
PROPERTY = _any_of(
    r"length(?! of)|diameter|dia|width|height|depth|size|mass|capacity|rating|rated|nominal|power|kw|mw|kva|mva|hp",
    r"kg|mm|flow|firmware|revision",
    r"priority|criticality|severity|latitude|longitude|lat|lon|easting|northing|altitude|elevation|floor|zip",
    r"(built|build|model|manufactur\w+|construction) year|year (built|made|of (manufactur\w+|construction))|baujahr",
)
BEFORE_SERVICE = _any_of(r"manufactur\w+|mfg|made|built|build|purchas\w+|ordered|deliver\w+|ship\w*|received")
PAPERWORK = _any_of(r"report\w*|creat\w+|closed|modified|updated|changed|logged|approved|invoice\w*")
# The records of jobs and outages, whose durations are no lives.
WORK = _any_of(r"work ?order|wo|wonum|job|ticket|outage|malfunction|downtime|repair\w*|act(ual)? ?(start|finish)")
# Units of one kind come from several of these, and are pooled as a matter of course.
ORIGIN = _any_of(
    r"plant|site|location|batch|lot|vendor|supplier|manufacturer|make|operator|base|source|region|area",
    r"rig|bench|chamber|oven|shift|room|building",
)
# The number of a place or of a turn counts no units.
ORDINAL = _any_of(r"position|pos|slot|socket|channel|station|bay|rank|sequence|seq|page")
VARIANT = _any_of(
    r"type|kind|class|category|model|design|grade|mode|method|group|material|size|version|cause|reason",
    r"subset|data ?set",
)
EQUIPMENT = _any_of(
    r"pump|valve|motor|fan|bearing|seal|compressor|turbine|generator|transformer|breaker|switch|relay|sensor|gearbox",
    r"filter|battery|engine|boiler|blower|actuator|controller|cable|pipe|belt|tyre|tire|drive|transmitter|bus|car|crane",
    r"loco|locomotive|train|tram|ship|vessel|lorry|van|tractor|excavator|loader|forklift|robot|press|elevator|server",
    r"mill|crusher|conveyor|chiller|furnace|kiln|lathe|boat|inverter|printer",
)

_COUNT = re.compile(
    r"(unit)?counts?|n|qty|quantity|freq(uency)?|units|numberinstate|(number|no|count)of(units|items|parts|components)"
)
_THING = (
    "row|unit|item|part|serial|sample|specimen|asset|equipment|machine|device|system|engine|vehicle|truck|aircraft|"
    "component|subject|coupon|functionallocation|funcloc|floc"
)
_LABEL = re.compile(rf"({_THING})(id|no|nr|num|name|names|number)?|id|wonum|name|tag|index|sn|wo|rownames")
_LABEL_ENDING = re.compile(r"\b(id|tag|serial|code|ref|order|ticket)$|\w (no|nr|num|number)$")
_PART = re.compile(
    r"(part|component|equipment|item|asset|device|subsystem|assembly|machine|lru)s?"
    r"(type|kind|class|category|name|description)?|type|kind|part(no|number)"
    r"|material(description|text|name)|object(type|description)|sparepart"
    r"|(bau)?teil|baugruppe|komponente|composant|pièce|componente|pieza|onderdeel"
)


def names_time(column: Column) -> bool:
    has_unit = column.unit is not None and is_known(column.unit) and not column.says(PERIOD)
    if not (column.says(TIME) or has_unit) or _is_a_length(column) or _RATE.search(column.name):
        return False
    return column.says(_ELAPSED) or not column.says(OTHER_TIME)


def _is_a_length(column: Column) -> bool:
    """ "Length (km)" is that of a cable or a pipe, and no distance run."""
    return "length" in column.words.split() and column.unit in (Unit("km"), Unit("miles")) and not column.says(FAILURE)


def names_property(column: Column) -> bool:
    return column.says(PROPERTY) and not (names_time(column) or column.says(CONDITION) or column.says(FAILURE))


def names_start(column: Column) -> bool:
    """As "Hours at installation" does. "Hours in service" is a life."""
    is_life = column.kind != "date" and (column.says(_ELAPSED) or "in service" in column.words) and names_time(column)
    return column.says(INSTALLED) and not is_life


def names_aside(column: Column) -> bool:
    """A cost, or the length of a repair."""
    return column.says(EXPENSE) and not column.says(_ELAPSED)


def names_count(column: Column) -> bool:
    return bool(_COUNT.fullmatch(bare(column.name)))


def names_label(column: Column) -> bool:
    if _LABEL.fullmatch(bare(column.name)) or re.fullmatch(r"failure (no|nr|number)", column.words):
        return True
    has_ending = column.says(_LABEL_ENDING) or (column.name.endswith("#") and len(column.name) > 1)
    return has_ending and not column.says(STATUS) and not column.says(TIME) and column.unit is None


def names_unit(column: Column) -> bool:
    return names_label(column) or bool(EQUIPMENT.fullmatch(column.words))


def names_part(column: Column) -> bool:
    """As "Part" or "Equipment type" does. "Seal type" says that every row is a seal."""
    return bool(_PART.fullmatch(bare(column.name)))
