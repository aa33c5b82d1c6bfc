import pytest

from allocation import InputError
from allocation.formats import Options, read
from tests.allocation.formats.samples import PREFLIB, answered, notes

CATEGORIES = "# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: Maybe\n# CATEGORY NAME 3: No\n"


def profile(data_type, preference):
    header = PREFLIB.partition("2: 3")[0].replace("toi", data_type)
    return f"{header}{CATEGORIES if data_type == 'cat' else ''}3: {preference}"


def test_each_voter_gets_a_row():
    reading = read(PREFLIB.replace("\n", "\r\n"))
    ratings = reading.ratings
    assert (reading.format, reading.settings.title) == ("preflib", "Lunch")
    assert ratings.members == ["Voter 1", "Voter 2", "Voter 3"]
    assert ratings.items == ["Soup: hot", "Salad", "Pie"]
    assert ratings.values.tolist() == [[0, 0, 2], [0, 0, 2], [0, 2, 0]]
    assert ratings.rated[2].tolist() == [False, True, False]
    assert "Borda" in notes(reading)


@pytest.mark.parametrize(
    ("data_type", "preference", "points"),
    [
        ("soc", "2,3,1", [0, 2, 1]),
        ("soi", "3", [0, 0, 2]),
        ("toc", "3,{1,2}", [0, 0, 2]),
        ("toi", "{ 1, 3 }", [1, 0, 1]),
        ("cat", "3, 1, 2", [1, 0, 2]),
        ("cat", "{}, {2,3}, {}", [0, 1, 1]),
    ],
)
def test_each_data_type_becomes_points(data_type, preference, points):
    assert read(profile(data_type, preference)).ratings.values.tolist() == [points] * 3


def test_the_worth_of_categories_is_noted_and_can_be_set():
    content = profile("cat", "3, 1, 2")
    assert "'Yes' = 2, 'Maybe' = 1 and 'No' = 0" in notes(read(content))
    assert read(content, options=Options(mark=("yes=5",))).ratings.values[0].tolist() == [1, 0, 5]
    with pytest.raises(InputError, match="no category 'sure'"):
        read(content, options=Options(mark=("sure=5",)))


def test_the_name_gives_the_data_type_where_the_header_does_not():
    assert read(profile("", "2,3,1"), "a.soc").ratings.values[0].tolist() == [0, 2, 1]


def test_a_file_that_was_cut_short_is_read_only_on_request():
    reading = answered(PREFLIB.removesuffix("1: 2\n"), "VOTERS is 3", "miscount", "accept")
    assert len(reading.ratings.members) == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("3\n1,Soup\n2,Salad", "older format"),
        ("# DATA TYPE: soc\n1: 1", "no line such as '# ALTERNATIVE NAME 1"),
        (PREFLIB.partition("2: 3")[0], "no preferences"),
        (PREFLIB.replace("NAME 3", "NAME 2"), "Line 7 gives 'ALTERNATIVE NAME 2' a second"),
        (PREFLIB.replace("2: 3", "999999999999: 3"), "limit of 250,000 members"),
        (profile("wmd", "1"), "not one of cat, soc"),
        (profile("toi", "1, {2"), "Line 8 is '3: 1, {2'"),
        (profile("toi", "4"), "Line 8 lists alternative '4'"),
        (profile("toi", "1, {1, 2}"), "Line 8 lists alternative 1 twice"),
        (profile("soi", "{1, 2}"), "Line 8 has a tie"),
        (profile("toc", "1, 2"), "Line 8 leaves out an alternative"),
        (profile("cat", "1, 2"), "Line 11 has 2 categories, and the header 3"),
    ],
    ids=lambda text: text[-30:],
)
def test_a_bad_profile_says_what_is_wrong_and_where(content, message):
    with pytest.raises(InputError, match=message):
        read(content, "lunch.toi")


@pytest.mark.parametrize(
    "preference", ["1 2", "1,,2", ",1", "1{2}", "{1}{2}", "{{1}}", "{1,}", "{1, 2", "1}", "1, x"]
)
def test_a_malformed_preference_is_refused(preference):
    header = "# DATA TYPE: toi\n# ALTERNATIVE NAME 1: A\n# ALTERNATIVE NAME 2: B\n"
    with pytest.raises(InputError, match="not a count and a preference"):
        read(f"{header}1: {preference}\n".encode())
