"""What a heading says about the cells that it heads."""

import re

_STRAIN = (
    r"strains?|isolates?|species|clones?|(micro)?organisms?|tax(on|a)|otu|asv|accession|dsmz?|atcc"
)
_RESOURCE = r"(resource|substrate|metabolite|compound|nutrient)s?|(carbon|c)[\s_.-]?sources?"
_CODE = r"id|no\.?|nr\.?|number|code|name|#"

names_strains = re.compile(
    rf"(?i)#?((bacterial|lab|test)[\s_.])?({_STRAIN})([\s_.-]*({_CODE}))?"
).fullmatch
names_a_code = re.compile(r"(?i)(.*[\s_.])?(id|no\.?|nr\.?)|.*#|index|unnamed: 0").fullmatch
_names_an_axis = re.compile(
    rf"(?i)({_RESOURCE})([\s_.-]*({_CODE}))?|(row|well|name|label)s?|consumer|<>"
    rf"|({_RESOURCE}|{_STRAIN}) ?[/\\] ?({_RESOURCE}|{_STRAIN}|consumers?)"
).fullmatch
#: How a measurement was made, which is often a number too.
names_a_setting = re.compile(
    r"(?i)(wavelength|λ)( ?[(\[]?nm[)\]]?)?|nm|rep(licate)?|plate|batch"
).fullmatch
names_a_note = re.compile(
    r"(?i)(remark|note|comment)s?|description|family|genus|order|class|phylum|taxonomy|group"
).fullmatch
names_a_summary = re.compile(r"(?i)(grand )?totals?|sum(me)?|all|mean|average").fullmatch

_names_a_substance = re.compile(
    r"(?i)([dl]-)?([a-z]{3,}(ose|itol|anol|erol)|[a-z]+ic acid|glc|glu|ace|lac|fru|gal|suc|xyl|cit"
    r"|(ac[eé]t|lact|citr|succin|pyruv|fumar|mal|form|butyr|propion|glutam|aspart|glucon|benzo"
    r"|nitr|sulf|sulph|phosph)ate|(alan|glyc|ser|prol|leuc|lys|argin|methion|glutam|cyste)ine"
    r"|starch|chitin|pectin|inulin|mucin|peptone|ammoni(a|um)|nitrogen|oxygen|iron"
    r"|(?-i:NO|H2|O2|CO2|NH4|NO3|PO4|Fe))"
).fullmatch
_names_an_organism = re.compile(
    rf"[A-Z]\. ?[a-z]{{3,}}(?!.*({_STRAIN})$).*|(?i:wt|wild.?type|control)"
).fullmatch
_names_a_quantity = re.compile(
    r"(?i)(?<![a-z])(inflow|outflow|supply|mortality|efficiency|yield|counts?|cells|cfu|biomass"
    r"|abundance|concentration|half.saturation|k[sm]|time|hours|days|temperature)(?![a-z])"
).search
_names_the_values = re.compile(
    r"(?i)(?<![a-z])(rates?|uptake|growth|[mµμun]mol|(?-i:[mµμun]M))(?![a-z])"
).search


def names_labels(heading: str) -> bool:
    """Tell whether this is a word for the labels, such as 'isolate', and not itself a label."""
    return bool(names_strains(heading) or names_a_code(heading) or _names_an_axis(heading))


def names_data(heading: str, neighbours: list[str]) -> bool:
    """Tell whether a heading names something measured, or forms a series with a neighbour."""
    if _names_a_thing(heading) or _names_a_quantity(heading):
        return True
    if any(_in_series(heading, other) for other in neighbours):
        return True
    # Beside nothing but sugars, 'growth rate' is the title of the table, written in its corner.
    is_title = bool(neighbours) and all(map(_names_a_thing, neighbours))
    return bool(_names_the_values(heading)) and not is_title


def _names_a_thing(heading: str) -> bool:
    return bool(_names_a_substance(heading) or _names_an_organism(heading))


def _in_series(one: str, other: str) -> bool:
    """Recognise pairs such as A and B, R1 and R2, or 'strain A' and 'strain B'."""
    if one == other:
        return False
    if len(one) == len(other) == 1:
        return abs(ord(one) - ord(other)) <= 2 or {one, other} <= set("CNPS")
    stems = {re.sub(r"[0-9]+|(?<=[ _])[A-Za-z]$|^\w+(?= source$)", "0", x) for x in (one, other)}
    return len(stems) == 1
