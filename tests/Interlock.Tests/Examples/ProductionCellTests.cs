using System.Text.RegularExpressions;
using CellSimulator;
using Interlock.Tests.Cli;

namespace Interlock.Tests.Examples;

public sealed class ProductionCellTests
{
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
            using Scratch scratch = new();
            string[] arguments = [.. macros.Split(' ').Select(macro => $"-D{macro}"), File($"level{level}.pml")];
            ReferenceTool.Run("spin", scratch.Folder, ["-a", .. arguments]);
            string Pan(string flag, params string[] searches)
            {
                ReferenceTool.Run("gcc", scratch.Folder, "-w", flag, "-o", "pan", "pan.c");
                return string.Concat(
                    searches.Select(search =>
                        ReferenceTool.Run(
                            Path.Combine(scratch.Folder, "pan"),
                            scratch.Folder,
                            ["-m3000000", .. search.Split(' ')]
                        )
                            is var output
                        && output.Contains("too small", StringComparison.Ordinal)
                            ? "?"
                            : Regex.Match(output, @"errors: (\d)").Groups[1].Value switch
                            {
                                "0" => "h",
                                "1" => "f",
                                _ => "?",
                            }
                    )
                );
            }

            string own = string.Concat(
                Call.Run(["check", "--json", .. arguments]).Json["results"]!
                    .AsArray()
                    .Select(result => ((string)result!["verdict"]!)[0])
            );
            Assert.Equal(
                (level, macros, verdicts, verdicts),
                (level, macros, own, Pan("-DSAFETY", "-E", "-A") + Pan("-DNP", "-l -A"))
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
                File(lower),
                File(upper),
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
            Talk("arm1_forward robot_left crane_lower 1")
        );

    [Theory]
    [InlineData("table_right 1 blank_add table_stop_h belt1_start 70", "1")]
    [InlineData("table_right 11", "2")]
    [InlineData("table_downward 4", "3")]
    [InlineData("robot_left 21", "4")]
    [InlineData("robot_right 15", "5")]
    [InlineData(
        "blank_add belt1_start 64 table_upward 21 table_stop_v table_right robot_right 10 table_stop_h robot_stop arm1_forward 21 arm1_stop arm1_mag_on 1 arm1_mag_off 1",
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
        Assert.EndsWith($"\n{{{codes}}}\n", Talk(script), StringComparison.Ordinal);

    private static string File(string name) => Repository.File($"examples/production-cell/{name}");

    /// <summary>The replies to some commands and a last request for the status. A number stands for so many steps.</summary>
    private static string Talk(string script)
    {
        using StringWriter replies = new();
        using StringReader commands = new(
            string.Join(
                '\n',
                script
                    .Split(' ')
                    .SelectMany(word => int.TryParse(word, out int steps) ? Enumerable.Repeat("react", steps) : [word])
                    .Append("get_status")
            )
        );
        new Protocol(new Cell()).Serve(commands, replies, () => { });
        return replies.ToString();
    }
}
