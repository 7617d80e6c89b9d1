using System.Text;
using Interlock.Core.Actions;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>
/// Writes an <see cref="HmlFormula"/> in mCRL2's µ-calculus, where "until" and divergence become fixpoints.
/// </summary>
internal sealed class HmlPrinter
{
    /// <summary>
    /// A shared part is written once for each use, so the text can be exponentially longer than the formula. A higher
    /// limit would print more formulas, which nobody could read.
    /// </summary>
    private const int LongestText = 100_000;

    private readonly StringBuilder _text = new();
    private readonly Func<int, string> _spellLabel;
    private int _fixpointCount;

    private HmlPrinter(Func<int, string> spellLabel) => _spellLabel = spellLabel;

    private bool IsTooLong => _text.Length > LongestText;

    /// <summary>The text, or null if it is too long.</summary>
    public static string? Print(HmlFormula formula, Func<int, string> spellLabel)
    {
        HmlPrinter printer = new(spellLabel);
        printer.Write(formula);
        return printer.IsTooLong ? null : printer._text.ToString();
    }

    private void Write(HmlFormula formula)
    {
        if (IsTooLong)
        {
            return;
        }

        switch (formula.Kind)
        {
            case HmlOperator.And:
                WriteConjunction(formula.Parts);
                break;
            case HmlOperator.Not:
                Write("!", formula.Parts[0]);
                break;
            case HmlOperator.Diamond:
                Write($"<{_spellLabel(formula.Label)}>", formula.Parts[0]);
                break;
            case HmlOperator.WeakDiamond when formula.Label == Lts.Tau:
                Write("<tau*>", formula.Parts[0]);
                break;
            case HmlOperator.WeakDiamond:
                Write($"<tau*.{_spellLabel(formula.Label)}.tau*>", formula.Parts[0]);
                break;
            case HmlOperator.Until:
                WriteUntil(formula.Parts[0], formula.Label, formula.Parts[1]);
                break;
            default:
                WriteDivergence(formula.Parts[0]);
                break;
        }
    }

    private void Write(string before, HmlFormula formula, string after = "")
    {
        _text.Append(before);
        Write(formula);
        _text.Append(after);
    }

    private void WriteConjunction(HmlFormula[] conjuncts)
    {
        if (conjuncts.Length == 0)
        {
            _text.Append("true");
            return;
        }

        Write("(", conjuncts[0]);
        foreach (var conjunct in conjuncts.Skip(1))
        {
            Write(" && ", conjunct);
        }

        _text.Append(')');
    }

    private void WriteUntil(HmlFormula through, int label, HmlFormula goal)
    {
        string variable = NewFixpointVariable();
        if (label == Lts.Tau)
        {
            Write($"(mu {variable}. ", goal);
            Write(" || (", through, $" && <tau>{variable}))");
        }
        else
        {
            Write($"(mu {variable}. ", through);
            Write($" && (<tau>{variable} || <{_spellLabel(label)}>", goal, "))");
        }
    }

    private void WriteDivergence(HmlFormula through)
    {
        string variable = NewFixpointVariable();
        Write($"(nu {variable}. ", through, $" && <tau>{variable})");
    }

    private string NewFixpointVariable() => $"X{_fixpointCount++}";
}
