using System.Text.RegularExpressions;
using CellSimulator;
using Interlock.Tests.Cli;

namespace Interlock.Tests.Examples;

/// <summary>The four levels of the Production Cell in Promela and CCS, and the cell's simulator.</summary>
public sealed class ProductionCellTests
{
    /// <summary>The channels on which a plate changes hands, which all levels have.</summary>
    private const string Exchanges = "blank,to_table,to_arm1,to_press,to_arm2,to_deposit,to_crane,delivery";

    [NeedsTool("spin")]
    public void Spin_gives_the_same_verdicts()
    {
        (int Level, string Macros, string Verdicts)[] cases =
        [
            (1, "NUMBERS=2", "hhh"),
            (1, "NUMBERS=1 PLATES=9", "hfh"),
            (2, "NUMBERS=1 CLOSED=0", "hhh"),
            (2, "NUMBERS=1 PLATES=9", "hfh"),
            (3, "PLATES=3", "hhh"),
            (3, "PLATES=1 EAGER_PRESS=1", "fhh"),
            (4, "PLATES=3", "hhh"),
            (4, "PLATES=1 EAGER_PRESS=1", "fhh"),
        ];
        foreach (var (level, macros, verdicts) in cases)
        {
            string[] arguments = [.. macros.Split(' ').Select(macro => $"-D{macro}"), PathOf($"level{level}.pml")];
            Assert.Equal(
                (level, macros, verdicts, verdicts),
                (level, macros, InterlockVerdicts(arguments), SpinVerdicts(arguments))
            );
        }
    }

    [Theory]
    [InlineData("level1.pml", "level1.ccs:Open", "--equivalence", "CLOSED=0")]
    [InlineData("level2.pml", "level2.ccs:Closed", "--equivalence", "CLOSED=1")]
    [InlineData("level2.ccs:Open", "level1.pml", "--refines", "CLOSED=0")]
    [InlineData("level3.pml", "level2.ccs:Open", "--refines", "CLOSED=0")]
    public void Each_level_refines_the_one_above(string lower, string upper, string question, string macro) =>
        Assert.Equal(
            0,
            Call.Run(
                "compare",
                PathOf(lower),
                PathOf(upper),
                question,
                "weak-trace",
                "--keep-actions",
                Exchanges,
                "--drop-data",
                "-D",
                macro,
                "-D",
                "NUMBERS=1"
            ).ExitCode
        );

    [Fact]
    public void The_simulator_answers_in_the_protocol_s_format() =>
        Assert.Equal(
            "0 \n1 \n0 \n0.0250 \n0.0000 \n-5 \n1 \n0 \n0 \n0 \n0 \n0.0109 \n0 \n0 \n{0}\n",
            Simulate("arm1_forward robot_left crane_lower 1")
        );

    [Theory]
    [InlineData("table_right 1 blank_add table_stop_h belt1_start 70", "1")]
    [InlineData("table_right 11", "2")]
    [InlineData("table_downward 4", "3")]
    [InlineData("robot_left 21", "4")]
    [InlineData("robot_right 15", "5")]
    [InlineData(
        "blank_add belt1_start 64 table_upward 21 table_stop_v table_right robot_right 10 "
            + "table_stop_h robot_stop arm1_forward 21 arm1_stop arm1_mag_on 1 arm1_mag_off 1",
        "6"
    )]
    [InlineData("robot_left 18 robot_stop arm1_forward 26 press_upward 1", "7")]
    [InlineData("robot_right 7 robot_stop arm2_forward 14", "9")]
    [InlineData("crane_to_belt2 36 crane_stop_h crane_lower 89", "11")]
    [InlineData("crane_to_belt1 22 crane_stop_h crane_lower 63", "12")]
    [InlineData("crane_to_belt1 26", "14")]
    [InlineData("crane_to_belt2 39", "15")]
    [InlineData("blank_add blank_add", "16")]
    [InlineData("dance", "17")]
    [InlineData("dance get_status", "0")]
    public void The_simulator_reports_accidents(string script, string codes) =>
        Assert.EndsWith($"\n{{{codes}}}\n", Simulate(script), StringComparison.Ordinal);

    private static string PathOf(string name) => Repository.File($"examples/production-cell/{name}");

    private static string InterlockVerdicts(string[] arguments)
    {
        var results = Call.Run(["check", "--json", .. arguments]).Json["results"]!.AsArray();
        return string.Concat(results.Select(result => ((string)result!["verdict"]!)[0]));
    }

    /// <summary>A letter each for assertions, deadlock and non-progress cycles.</summary>
    private static string SpinVerdicts(string[] arguments)
    {
        using Scratch scratch = new();
        void CompileVerifier(string mode) => ReferenceTool.Run("gcc", scratch.Folder, "-w", mode, "-o", "pan", "pan.c");

        ReferenceTool.Run("spin", scratch.Folder, ["-a", .. arguments]);
        CompileVerifier("-DSAFETY");
        string assertions = RunVerifier(scratch.Folder, "-E");
        string deadlock = RunVerifier(scratch.Folder, "-A");
        CompileVerifier("-DNP");
        string progress = RunVerifier(scratch.Folder, "-l", "-A");
        return assertions + deadlock + progress;
    }

    /// <summary>The verdict of Spin's compiled verifier; <c>?</c> if its search was cut short.</summary>
    private static string RunVerifier(string folder, params string[] options)
    {
        string output = ReferenceTool.Run(Path.Combine(folder, "pan"), folder, ["-m3000000", .. options]);
        if (output.Contains("too small", StringComparison.Ordinal))
        {
            return "?";
        }

        return Regex.Match(output, @"errors: (\d)").Groups[1].Value switch
        {
            "0" => "h",
            "1" => "f",
            _ => "?",
        };
    }

    /// <summary>
    /// The simulator's replies to some commands and a last request for the status. A number stands for so many steps.
    /// </summary>
    private static string Simulate(string script)
    {
        var lines = script
            .Split(' ')
            .SelectMany(word => int.TryParse(word, out int steps) ? Enumerable.Repeat("react", steps) : [word])
            .Append("get_status");
        using StringReader commands = new(string.Join('\n', lines));
        using StringWriter replies = new();
        new Protocol(new Cell()).Serve(commands, replies, () => { });
        return replies.ToString();
    }
}
