"""Whether a two-valued column of links tells what they are like, or may tell whether they are there."""

import re
from collections.abc import Collection

_PROPERTY = re.compile(
    r"\b(under ?(ground|water|sea)|overhead|buried|aerial|submarine|subsea|indoor|outdoor|urban|rural|wireless"
    r"|fib(er|re)|cable|transformer|trafo|dc|hvdc|bridge|tunnel|toll|paved|lit|insulated|lined|coated|armou?red|shielded"
    r"|critical|important|backbone|trunk|redundant|protected|monitored|metered|inspected|verified|leased|owned|private"
    r"|public|encrypted|(on|off)shore|copper|steel|plastic|main|scada|gis|warranty|audit|survey|photo|review|smart"
    r"|spur|radial|lateral|ring|mesh|secure|legacy|shared|duct|aluminium|coastal|hazard|river|road|rail|crossing"
    r"|weight|cost|length|distance|km|delay|latency|loss|hops|lanes|priority|level|layer|tier|zone|area|group|class"
    r"|type|kind|colou?r|width|label|name|key|id|index|unnamed|circuit|ckt|tap|ratio|shift|angle|[rxb])\b|^has "
)
# English has few ways to say that a link is there or gone, and any number of ways to describe one.
_ENGLISH_FORM = re.compile(r"\w{3}(ed|ing|[ai]ble|ous|less|proof|ness|ship|ance|ical|onal)\b|^(needs|crosses|near) ")
_ABOUT_SERVICE = re.compile(
    r"serv|oper|activ|avail|energ|connect|commission|function|power|load|charg|pressur|flow|carry|suppl|feed|reach"
    r"|\b(un)?us[aei]|run|work|valid|allow|permit|access|pass|travers|rout|switch|toggl|engag|plug|attach|coupl|join"
    r"|plan|propos|pend|approv|construct|complet|finish|install|deploy|provision|exist|remain|retain|surviv|stand"
    r"|retir|scrap|cancel|terminat|withdr|discontinu|expir|archiv|replac|supersed|condemn|deprecat|abolish|ceas|end"
    r"|trip|shut|stop|halt|paus|interrupt|isolat|lock|clos|open|seal|capp|idl|park|detach|shed|curtail|barr|restrict"
    r"|damag|destroy|sever|fail|fault|burst|ruptur|leak|collaps|flood|burn|wash|miss|repair|mainten|affect|impair"
    r"|abled|remov|delet|eras|purg|drop|discard|reject|ignor|skip|omit|select|clud|consider|count|model|mask|flag|mark"
    r"|at?tiv|a[ck]tif|aktiv|eserci|funzion|funcion|conect|colleg|dispon"
    r"|live|dead|health|intact|ready|good|lost|gone|obsolet|defect|defunct|current|future|spare|keep|kept|buil|laid|broke"
    r"|dorman|decom|outage|present|absent|exten|visib|\b(act|ena?|svc|ops?|ret|del|ok|on|off|up|down|out|cut|hot|bad)\b"
)
# English negates any quality with these, so the word itself must speak of service.
_ENGLISH_NEGATION = re.compile(r"(no[nt]?|un|in|de|dis|ab) ?")
_NEGATION = re.compile(
    r"(n[aã]o|nicht|niet|nie|ne|nem|ei|ej|ikke|inte|on|d[eé]s|af|aus|uit|ut|ur|ude af|ute av|buiten|fuori|fora de"
    r"|vy|wy|od|\u043d\u0435|\u043e\u0442|\u0432\u044b|\u0432\u0438|[未不非停]) ?"
)
_AFFIRMATION = re.compile(r"(in?|ein|an|aan|e[mn]|za|w|\u0432)? ?")
_SHORTEST_STEM = 3


def describes_links(title: str, values: Collection[str] = ()) -> bool:
    """A heading is English by its form, or if yes and no stand below it.

    >>> [describes_links(title) for title in ("overhead", "insured", "scrapped", "drift")]
    [True, True, False, False]
    """
    is_answered = bool(values) and set(values) <= {"yes", "no", "y", "n"} and sum(map(str.isalpha, title)) > 2
    is_english = title.isascii() and (is_answered or _ENGLISH_FORM.search(title))
    return bool(_PROPERTY.search(title) or (is_english and not _ABOUT_SERVICE.search(title)))


def negated_value(values: Collection[str]) -> str | None:
    """Of two values, that which is the opposite of the other by its prefix, in whatever language.

    >>> negated_value(["zapnuto", "vypnuto"]), negated_value(["lined", "unlined"]), negated_value(["east", "west"])
    ('vypnuto', None, None)
    """
    if len(values) != 2 or any(map(describes_links, values)):
        return None
    for negative, positive in (sorted(values), sorted(values, reverse=True)):
        for length in range(_SHORTEST_STEM if positive.isascii() else 2, len(positive) + 1):
            prefix, stem = negative[:-length], negative[-length:]
            is_negated = _NEGATION.fullmatch(prefix) or (
                _ENGLISH_NEGATION.fullmatch(prefix) and _ABOUT_SERVICE.search(stem)
            )
            if is_negated and positive.endswith(stem) and _AFFIRMATION.fullmatch(positive[:-length]):
                return negative
    return None
