import pytest

import survsig as ss


def read(write, content, **options):
    data = ss.read_lifetimes(write("lives.csv", content.replace("|", "\n")), **options)
    return data.failures.tolist(), data.censored.tolist()


@pytest.mark.parametrize(
    ("content", "options", "failures", "censored"),
    [
        ("5|3", {}, [3, 5], []),
        ("Hours,Status|5,failed|3,ok|4,unknown", {"where": {"Status": ["failed", "ok"]}}, [5], [3]),
        ("Hours,Status,N|5,failed,1|3,ok,2|4,ok,3", {}, [5], [3, 3, 4, 4, 4]),
        ("Year,TBF|2019,5.5|2020,3.5", {"ignore": "Year"}, [3.5, 5.5], []),
        ("Pump,Hours|1,5|2,3|3,4", {}, [3, 4, 5], []),
        ("Hours,Load|5,high|3,average", {"status": False}, [3, 5], []),
        ("tag,hours|#1,5|#2,3", {}, [3, 5], []),
        ("1|2|3", {}, [1, 2, 3], []),
        ("time|0|1|1", {}, [0, 1, 1], []),
        ("time,status|5,1|3,0", {"failed": 1}, [5], [3]),
        ("time,status|5,1|3,0", {"failed": "0"}, [3], [5]),
        ("time,status|5,1.0|3,0.0", {"censored": 1}, [3], [5]),
        ("time,status|5,2|3,1", {"failed": 2}, [5], [3]),
        ("time,status|5,0|3,0", {"failed": 1}, [], [3, 5]),
        ("time,censored|5,TRUE|3,FALSE", {"failed": False}, [3], [5]),
        ("time,d|1,1|2,0|3,0", {"failed": 1}, [1], [2, 3]),
        ("time,mark|5,x|3,", {"failed": "x"}, [5], [3]),
        ("time,state|5,F|3,S", {}, [5], [3]),
        ("Zeit;Zustand|5,5;Ausfall|3;läuft|4;läuft", {"failed": "ausfall", "censored": "läuft"}, [5.5], [3, 4]),
        (
            "time,mode|5,wear|3,none|4,crack",
            {"status": "mode", "failed": ["wear", "crack"], "censored": "none"},
            [4, 5],
            [3],
        ),
        ("5,failed|3,right-censored", {}, [5], [3]),
        ("5,1,2|3,0,1", {"time": 1, "status": 2, "failed": 1, "count": 3}, [5, 5], [3]),
        ("5,1|3,0", {"time": 1, "failed": 1}, [5], [3]),
        ("5,1|3,25", {"decimal": ","}, [3.25, 5.1], []),
        ("hours|5,1|3|4,5", {}, [3, 4.5, 5.1], []),
        ("Millions of cycles|17.5|33", {}, [17.5, 33], []),
        ("hours|1 200|900", {}, [900, 1200], []),
        ("hours;n|1.234,5;1|2.000;2", {}, [1234.5, 2000, 2000], []),
        ('hours,n|"1,234.5",1|"2,000",1', {}, [1234.5, 2000], []),
        ("hours;n|1.234;1", {"decimal": "."}, [1.234], []),
        ("weeks|6|6+|>7|1e1", {}, [6, 10], [6, 7]),
        ("unit,failure time|A,5|B,3", {}, [3, 5], []),
        ("id,life,fail date|1001,5,2020-01-02|1002,3,2020-01-03", {}, [3, 5], []),
        ("part,age,status|pump,5,failed|valve,3,ok|Pump,4,ok", {"where": {"part": "pump"}}, [5], [4]),
        ("time,site|5,a|3,b|4,a", {"status": False}, [3, 4, 5], []),
        ("Hours,Failure date|5,2020-01-02|3,|4,2020-03-04", {}, [4, 5], [3]),
        ("Hours|100 h|200|300", {}, [100, 200, 300], []),
        ("Hours,Number of failures,Survivors|100,1,0|200,2,5", {}, [100, 200, 200], [200] * 5),
        ("time,side,status|5,left,failed|3,right,ok", {}, [5], [3]),
    ],
)
def test_layouts(write, content, options, failures, censored):
    assert read(write, content, **options) == (failures, censored)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("time,failed|5,1|3,0|4,0", {}, "'0' in 2, '1' in 1 rows: say which means failure with failed="),
        ("time,censored|5,yes|3,no", {}, "say which means failure"),
        ("time,d|5,1|3,0", {}, "say which means failure"),
        ("time,status|5,1|3,1", {}, "say which means failure"),
        ("time,censored|5,F|3,F", {}, "say which means failure"),
        ("time,code|5,7|3,9|4,7", {}, "'code' could say which units failed"),
        ("time,status|5,Fail|3,Susp", {"failed": "F"}, "no row has the status 'f'"),
        ("time,status|5,failed|3,censored", {"failed": "censored"}, "cannot mean both"),
        ("time,status|5,failed|3,faild|4,ok", {}, "say which means failure"),
        ("time,status|5,1|3,|4,0", {"failed": 1}, "line 3 has no status"),
        ("time|5|3", {"failed": 1}, "status="),
        ("time,status|5,1|3,0|4,2", {"failed": 1}, "could mean left- or interval-censored"),
        ("time,status|5,0|3,-1", {"failed": 0}, "could mean left- or interval-censored"),
        ("time,status|5,failed|3,interval", {"failed": "failed", "censored": "interval"}, "cannot mean both"),
        ("lower,upper|1,2|3,", {"time": "lower"}, "interval-censored"),
        ("start,end,status|1,2,failed|3,7,ok", {}, "'start' and 'end' give intervals"),
        ("time|5|3-4|6", {}, "line 3 has '3-4'"),
        ("time|5|3 h|6", {}, "line 3 has '3 h'"),
        ("time|5|-3", {}, "line 3 has '-3' for a time"),
        ("time|5|1e999", {}, "too large"),
        ("time|5|inf|6", {}, "line 3 has 'inf'"),
        ("1O|5|3", {}, "say header="),
        ("Inspection,Failures|1,5|2,7|3,4|4,9|5,6", {}, "'Failures' could count the failures"),
        ("Drifttid;Repair time|100,5;2|200,5;3", {}, "could hold the time"),
        ("hours,status|5,faild|3,failed", {"failed": "failed"}, "or be a slip"),
        ("hours,status|5,n/a|3,1", {"failed": 1}, "or be a slip"),
        ("hours,status|5,L|3,F", {"failed": "F"}, "left- or interval-censored"),
        ("hours,status|5,S|3,F", {"failed": "S"}, "cannot mean both"),
        ("hours,status,censoring type|5,1,L|3,0,R", {"failed": 1}, "'censoring type' tells of failed or censored"),
        ("Start,End,Count|0,100,2|100,200,5", {"time": "End"}, "give intervals"),
        ("Hours,Number of failures,Survivors|100,1,0|200,2,5", {"status": False}, "tells of failed or censored"),
        ("Failure time,Still running at|100,500.5|200,600.5", {}, "'Still running at' tells of"),
        ("Censored hours|5|3", {}, "seems to hold censored times"),
        ("Stunden;Ausfall|100;ja|200;nein", {}, "say which means failure"),
        ("Time,Unit|100,h|2,years|30,days", {}, "several units"),
        ("Stunden|1.200|2.500|950", {}, "decimals or thousands"),
        ("hours,status|5,failed|3,ok|Prepared by us,", {}, "line 4 has 'Prepared by us'"),
        ("about 10|5|3", {}, "say header="),
        ("hours|about 10|5|3", {}, "line 2 has 'about 10'"),
        ("hours|#DIV/0!|5|3", {}, "line 2 has '#DIV/0!'"),
        ("hours|5|#REF!|3", {}, "line 3 has '#REF!'"),
        ("time,status|5,|3,", {"failed": 1}, "no row has the status '1'"),
        ("time,status|5,yes|3,yes", {"failed": 1}, "no row has the status '1'"),
        ("time,count|5,1.5", {}, "line 2 has '1.5' for a whole number"),
        ("time,count|5,|3,2", {}, "line 2 has '' in the column 'count'"),
        ("5,1|3,0", {}, "could be two columns or one number"),
        ("hours;n|1.234;1", {}, "decimals or thousands"),
        ("hours;n|1.5;1|2,5;1", {}, "line 3 has '2,5'"),
        ("time,status|5,1", {"time": "tiem"}, "did you mean 'time'"),
        ("part,age|pump,5", {"where": {"part": "pumps"}}, "did you mean 'pump'"),
        ("part,age|pump,5|,3|pump,1", {"where": {"part": "pump"}}, "line 3 has nothing in the column 'part'"),
        ("time,status", {}, "no rows"),
        ("", {}, "empty"),
    ],
)
def test_doubt_is_an_error_that_names_its_cause(write, content, options, message):
    with pytest.raises(ss.InputError, match=f"lives.csv: .*{message}"):
        read(write, content, **options)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("Hours,Status,Number of starts|5,failed,12|3,ok,25", {}, "'Number of starts' is not used"),
        ("Hours,Status,No.|5,failed,1|3,ok,40", {}, "'No.' is not used"),
        ("Year installed,Hours,Status|2019.5,5,failed|2020.5,3,ok", {}, "if it holds the lifetimes"),
        ("Hours,Remarks|5,bearing seized|3,still running", {}, "if it says which units failed"),
        ("Hours,Side|5,right|3,right", {}, "'Side' is not used"),
        ("hours,status|5,defect|3,removed", {"failed": "defect"}, "'removed' .* is taken to mean still working"),
        ("part,age|pump,5|pump,3|pumps,4|pmup,1", {"where": {"part": "pump"}}, "'pumps', 'pmup' .* are left out"),
        ("pump,hours|P1,5|Subtotal,5|P2,3|Mean life,4|Std dev,1", {}, "lines 3, 5, 6: a summary"),
        ("hours,status|5,failed|#4,failed|3,ok", {}, "line 3 begins with a mark for comments"),
    ],
)
def test_what_might_matter_gives_a_warning(write, content, options, message):
    with pytest.warns(ss.SurvsigWarning, match=message):
        failures, censored = read(write, content, **options)
    assert sorted(failures + censored) == [3, 5]


def test_a_last_time_that_is_the_sum_of_the_others(write):
    with pytest.warns(ss.SurvsigWarning, match="line 5 .* is the sum of the others"):
        assert read(write, "hours|1|4|7|12") == ([1, 4, 7, 12], [])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("time,status|5,failed|-,ok|3,ok|NA,failed", "lines 3, 5: no time"),
        ("unit,time|a,5|b,3+|Total,8", "line 4: a summary of other rows"),
        ("time,status,Anzahl|5,failed,2|3,ok,7", "'Anzahl' is not used: if it counts units"),
        ("50 bearings;;|;Life (days);|;5;Uncensored|;3;Censored", "line 1 .* is skipped as a title"),
    ],
)
def test_nothing_is_dropped_without_a_warning(write, content, message):
    with pytest.warns(ss.SurvsigWarning, match=message):
        assert read(write, content) == ([5], [3])
