using System.Text;

namespace Interlock.Tests.Synthesis.Supervisors;

/// <summary>
/// Writes small CIF models with all that code must get right: shared events, monitors, arithmetic on negative numbers,
/// inputs, invariants of the plant and open first values. Controllable edges only lead on, so many have code.
/// </summary>
internal sealed class RandomPlant(Dice dice)
{
    private static readonly string[] Uncontrollable = ["u0", "u1", "u2"];

    private readonly StringBuilder _text = new();

    public string Write()
    {
        _text.Append(
            """
            controllable c0, c1, c2;
            uncontrollable u0, u1, u2;
            enum Mode = slow, fast, halt;
            input int[-1..1] dial;
            input Mode mode;
            input bool key;
            alg int sum = p0.x + p1.x;
            alg Mode choice = if key: mode else halt end;

            """
        );
        WriteAutomaton("plant", "p0", "c0", "c2");
        WriteAutomaton("plant", "p1", "c1", "c2");
        WriteAutomaton("requirement", "watch", "c0");
        _text.Append(
            dice.OneIn(2) ? $"plant invariant dial != 1 or {Comparison()} and p1.x div (p0.x + 3) < 1;\n" : ""
        );
        _text.Append(dice.OneIn(3) ? $"plant invariant u1 needs {Condition()};\n" : "");
        _text.Append(dice.OneIn(2) ? $"requirement invariant c2 needs {Condition()};\n" : "");
        _text.Append(dice.OneIn(4) ? "requirement invariant apart: not (p0.l2 and p1.l2);\n" : "");
        return _text.ToString();
    }

    private void WriteAutomaton(string role, string name, params string[] commands)
    {
        bool isPlant = role == "plant";
        _text.Append($"{role} {name}:\n  disc int[-2..2] x {dice.Pick("= 0", "= -1", "in {0, 1}")};\n");
        _text.Append(isPlant ? dice.Pick("", "  monitor u0;\n") : "  monitor;\n");
        for (int location = 0; location < 3; location++)
        {
            _text.Append($"  location l{location}:\n    {(location == 0 ? "initial; " : "")}marked;\n");
            if (location < 2)
            {
                // A command that reads another automaton mostly makes the order of the commands matter.
                string command = location == 0 ? commands[0] : dice.Pick(commands);
                string guard = dice.Pick("key", "mode != slow", "choice = halt", "x >= dial", "x mod 2 = 0");
                string update = dice.Pick("", " do x := x + 1", " do x := -x", " do x := x - dial");
                _text.Append($"    edge {command} when {guard}{update} goto l{location + 1};\n");
            }

            foreach (string report in Uncontrollable.Where(report => report == "u0" || !dice.OneIn(4)))
            {
                string guard = Condition();
                _text.Append($"    edge {report} when {guard}{Move()};\n");
                _text.Append(dice.OneIn(4) ? "" : $"    edge {report} when not ({guard}){Move()};\n");
            }
        }

        _text.Append("end\n");
    }

    private string Move()
    {
        string update = dice.Pick(
            "",
            "",
            " do x := dial",
            " do x := (sum - 1) mod 3",
            " do x := (x - 2) div 2",
            " do x := abs(x)"
        );
        return update + dice.Pick("", " goto l0", " goto l0", " goto l1");
    }

    private string Condition() =>
        dice.OneIn(3) ? $"{Comparison()} {dice.Pick("and", "or")} {Comparison()}" : Comparison();

    private string Comparison() =>
        dice.Pick(
            "key",
            "not key",
            "mode != slow",
            "choice = halt",
            "sum >= dial",
            "p0.x * p1.x < 1",
            "not p0.l1",
            "sum mod 2 = 0"
        );
}
