using System.Text;
using IndivCtstm.Files;
using static IndivCtstm.Tests.Tables.Samples;

namespace IndivCtstm.Tests.Tables;

public class LifeTableFileTests
{
    internal const string Hmd = """
        Utopia, Death rates (period 1x1), 	Last modified: 01 Jan 2024;  Methods Protocol: v6 (2017)

          Year          Age             Female            Male           Total
          2019           0             0.003000        0.004000        0.003500
          2019         109             0.700000        1.200000        0.800000
          2019         110+            0.900000               .        0.900000
          2020           0             0.002000        0.005000        0.003500
          2020         109             0.600000        0.000000        0.600000
          2020         110+                   .               .               .

        """;

    private const string BySex = "age=0,1,0,1 sex='Male','Male','Female','Female' rate=0.4,0.2,0.3,0.1";

    private static Table Life(string text, string? period = null) => TableFile.ReadLifeTable(Encoding.UTF8.GetBytes(text), "t.txt", period);

    private static object?[][] Ons(double male) =>
    [
        ["National Life Tables, Utopia"], ["This worksheet contains two tables, side by side."], [],
        ["National life tables, Males", null, null, null, null, null, null, "National life tables, Females"],
        ["age", "mx", "qx", "lx", "dx", "ex", "", "age", "mx", "qx", "lx", "dx", "ex"],
        [0, male, 0.33, 100000, 33000, 4, "", 0, 0.3, 0.26, 100000, 26000, 8],
        [1, 0.2, 0.18, 67000, 12060, 5, "", 1, 0.1, 0.095, 74000, 7030, 10],
    ];

    [Fact]
    public void A_workbook_has_a_sheet_for_each_period_and_the_sexes_side_by_side()
    {
        byte[] book = Workbook(("Contents", [["Contents"]]), ("2018-2020", Ons(0.4)), ("2017-2019", Ons(0.5)));
        Assert.Equal(BySex, Show(TableFile.ReadLifeTable(book, "t.xlsx", "2018 – 2020")));
        Assert.Equal(0.5, TableFile.ReadLifeTable(book, "t.xlsx", "2017-2019").Find("rate")!.Numbers![0]);
        AssertRefused(() => TableFile.ReadLifeTable(book, "t.xlsx"), "several periods", ": \"2018-2020\", \"2017-2019\".");
        AssertRefused(() => TableFile.ReadLifeTable(book, "t.xlsx", "2018"), "no period \"2018\"", "\"2018-2020\", \"2017-2019\"");
        Assert.Equal(BySex, Show(TableFile.ReadLifeTable(Workbook(("Contents", [["Contents"]]), ("2018-2020", Ons(0.4))), "t.xlsx")));
    }

    [Fact]
    public void The_mortality_database_file_gives_the_chosen_year_up_to_its_last_rate()
    {
        Assert.Equal(
            "age=0,109,0,109,110,0,109,110 sex='Male','Male','Female','Female','Female','Total','Total','Total' "
            + "rate=0.004,1.2,0.003,0.7,0.9,0.0035,0.8,0.9",
            Show(Life(Hmd, "2019")));
        Assert.Equal(
            "age=0,0,109,0,109 sex='Male','Female','Female','Total','Total' rate=0.005,0.002,0.6,0.0035,0.6", Show(Life(Hmd, "2020")));
        Assert.Equal("t.txt:7", Life(Hmd, "2020").PlaceOf(0));
        AssertRefused(() => Life(Hmd), "several periods", "\"2019\", \"2020\"");
        AssertRefused(() => Life(Hmd, "2021"), "no period \"2021\"", "\"2019\", \"2020\"");
    }

    [Theory]
    [InlineData("Year,Age,Male,Female\n2015,0,0.4,0.3\n2015,1,0.2,0.1\n")]
    [InlineData("Total,Female,Male,Age\n,0.3,0.4,0\n,0.1,0.2,1\n")]
    [InlineData("Age (years);Men;Women\n<1;0,4;0,3\n1 and over;0,2;0,1\nSource: somewhere\n")]
    [InlineData("age,M,F\n1-4,0.2,0.1\n0,0.4,0.3\n")]
    [InlineData("age,mx_male,qx_male,Female death rate\n0,0.4,0.3,0.3\n1+,0.2,0.2,0.1\n")]
    [InlineData("age,sex,rate\n0,Male,0.4\n0,Female,0.3\n1,Male,0.2\n1,Female,0.1\n")]
    [InlineData("Age,Males,,,Females,\nx,mx,qx,,mx,qx\n0,0.4,0.3,,0.3,0.2\n1,0.2,0.1,,0.1,0.1\n")]
    public void Each_layout_gives_the_same_rates(string text) => Assert.Equal(BySex, Show(Life(text)));

    [Theory]
    [InlineData("age,qx\n99,0.5\n100 and over,1\n"), InlineData("Probability of dying within a year\nage,total\n99,0.5\n")]
    public void Probabilities_become_rates(string text) =>
        Assert.Equal(Math.Log(2), Assert.Single(Life(text).Find("rate")!.Numbers!), 1e-15);

    [Fact]
    public void A_table_of_one_population_has_no_sex() => Assert.Equal("age=0,50 rate=0.01,0.1", Show(Life("age,mx\n0,0.01\n50,0.1\n")));

    [Theory]
    [InlineData("age,Male,Female\n0,0.1,0.1\n1,.,0.1\n2,0.1,0.1\n", "t.txt:3: column \"Male\" has no value")]
    [InlineData("age,Male,Female\n0,0.1,0.1\n60,0.1,.\n110+,0.1,.\n", "t.txt:3: column \"Female\" has no value")]
    [InlineData("age,Male,Female\n0,2301,1800\n", "per person-year")]
    [InlineData("Deaths per 1,000\nage,Male,Female\n10,0.1,0.1\n", "per 1,000")]
    [InlineData("age,mx\n0,0.1\n1,-0.1\n", "t.txt:3")]
    [InlineData("age,mx\n0,0.1\n1,x\n2,0.1\n", "t.txt:3")]
    [InlineData("age,mx\n0,0.1\nold,0.2\n", "t.txt:3")]
    [InlineData("age,qx\n0,0.1\n1,1.5\n", "below 1")]
    [InlineData("age,qx\n0,0.1\n5,0.2\n", "single years")]
    [InlineData("country,age,mx\nA,0,0.1\nB,0,0.2\n", "stands at t.txt:2 too")]
    [InlineData("age,mx,age,mx\n0,0.1,0,0.2\n", "a sex of its own")]
    [InlineData("age,lx\n0,1000\n", "needs rates")]
    [InlineData("band,mx\n0,0.1\n", "\"age\"")]
    [InlineData("age,mx\n", "no rows")]
    public void A_faulty_life_table_is_refused(string text, string reason) => AssertRefused(() => Life(text), reason);

    [Fact]
    public void A_period_is_never_ignored() => AssertRefused(() => Life("age,mx\n0,0.1\n", "2020"), "no column of years");
}
