"""The direction of a link in a drawing."""

from survsig.structure.graphs.plain_graph import Way


def way_of_arrows(at_source: bool, at_target: bool) -> Way:
    if at_source:
        return Way.BOTH if at_target else Way.BACKWARD
    return Way.FORWARD if at_target else Way.NO_ARROW
