"""Unnamed sites and links keep their ids when rows come and go."""

from fairhaul.schema.lasting_ids import match_ids, with_lasting_ids
from tests.formats.support import read

HEADER = "Lat A,Lon A,Lat B,Lon B,Freq A-B (MHz),Freq B-A (MHz)"
FIRST, SECOND = "45,7,45.05,7,22022,23030", "46,7,46.05,7,22050,23058"
BESIDE, NEW = "46,7,46.05,7,22078,23086", "44,7,44.05,7,22022,23030"


def topology(*rows, header=HEADER):
    return read("\n".join([header, *rows])).topology


def test_a_removed_row_renames_nothing_and_a_new_one_takes_no_old_id():
    renamed = with_lasting_ids(topology(FIRST, SECOND, BESIDE), topology(NEW, BESIDE.replace("46,", "46.0001,", 1)))
    assert [(link.id, link.a, link.b) for link in renamed.links] == [("S5-S6", "S5", "S6"), ("S3-S4-2", "S3", "S4")]
    assert [site.id for site in renamed.sites] == ["S5", "S6", "S3", "S4"]


def test_a_retuned_link_written_from_its_far_end_is_the_same():
    assert match_ids(topology(FIRST, SECOND), topology("46.05,7,46,7,23114,22106")).links == {"S1-S2": "S3-S4"}


def test_names_from_the_file_stand_for_themselves():
    header = f"Link,Site A,Site B,{HEADER}"
    earlier = topology(f"K1,Ash,Elm,{FIRST}", header=header)
    later = topology(f"K1,Ash,Elm,{SECOND}", f"K2,Oak,Yew,{FIRST}", header=header)
    assert with_lasting_ids(earlier, later) == later
