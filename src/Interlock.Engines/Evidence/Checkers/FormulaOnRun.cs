using Interlock.Core.Circuits;
using Interlock.Core.Logic;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>
/// Evaluates a temporal formula on one replayed run, straight from the definitions. What the run does not settle counts
/// as false: the future beyond a finite run, and whatever is said of all runs. Formulas are in negation normal form, so
/// that can only make a formula false, and one that comes out true is true.
/// </summary>
internal sealed class FormulaOnRun(ObservedRun run, Formula formula)
{
    private readonly List<Formula> _parts = formula.Parts();

    public static ILookup<Formula, int> NoClaims { get; } = IndexClaims([]);

    public static ILookup<Formula, int> IndexClaims(IEnumerable<SubformulaClaim> claims) =>
        claims.ToLookup(claim => claim.Formula, claim => claim.Position);

    /// <summary>Whether a prefix shows that the formula is true or, with no length, the whole run does.</summary>
    public bool IsShown(int? length, ILookup<Formula, int> claims) => Evaluate(length, claims).Holds(formula, 0);

    /// <summary>Evaluates each subformula on a prefix or, with no length, on the whole run with its loop.</summary>
    public TruthTable Evaluate(int? length, ILookup<Formula, int> claims)
    {
        int? loop = length is null ? run.Loop : null;
        int stateCount = length ?? run.Length;

        // Each nested past operator can tell one more round of the loop from the round before.
        int extraRounds = loop is null ? 0 : PastDepth();
        TruthTable table = new(stateCount, loop, extraRounds, claims);
        foreach (var part in _parts)
        {
            bool[] isClaimed = new bool[stateCount];
            foreach (int state in claims[part].Where(state => state < stateCount))
            {
                isClaimed[state] = true;
            }

            FillRow(table, part, isClaimed);
        }

        return table;
    }

    /// <summary>Evaluates one subformula at every position. The table has its operands already.</summary>
    private void FillRow(TruthTable table, Formula part, bool[] isClaimed)
    {
        bool[] row = table.AddRow(part);

        void Update(int position) =>
            row[position] = isClaimed[table.StateAt(position)] || HoldsByDefinition(table, part, position);

        if (part.Operator is not (FormulaOperator.Until or FormulaOperator.Release))
        {
            for (int position = 0; position < row.Length; position++)
            {
                Update(position);
            }

            return;
        }

        // "Release" is a greatest fixpoint and "until" a least one. The first pass backwards gets the start of the loop
        // right, and the second carries that value round.
        Array.Fill(row, part.Operator == FormulaOperator.Release);
        for (int pass = 0; pass < 2; pass++)
        {
            for (int position = row.Length - 1; position >= 0; position--)
            {
                Update(position);
            }
        }
    }

    private bool HoldsByDefinition(TruthTable table, Formula part, int position)
    {
        if (part.Paths == PathQuantifier.All)
        {
            return false;
        }

        bool Now(Formula operand) => table.Holds(operand, position);
        bool Next(Formula operand) => table.After(position) is int next && table.Holds(operand, next);
        bool Previous(Formula operand) => position > 0 && table.Holds(operand, position - 1);
        bool WeakPrevious(Formula operand) => position == 0 || table.Holds(operand, position - 1);

        return part.Operator switch
        {
            FormulaOperator.Atom => IsKnownToBeTrue(table, part.Literal, position),
            FormulaOperator.And => Now(part.Left) && Now(part.Right),
            FormulaOperator.Or => Now(part.Left) || Now(part.Right),
            FormulaOperator.Next => Next(part.Right),
            FormulaOperator.Until => Now(part.Right) || (Now(part.Left) && Next(part)),
            FormulaOperator.Release => Now(part.Right) && (Now(part.Left) || Next(part)),
            FormulaOperator.Previous => Previous(part.Right),
            FormulaOperator.WeakPrevious => WeakPrevious(part.Right),
            FormulaOperator.Since => Now(part.Right) || (Now(part.Left) && Previous(part)),
            _ => Now(part.Right) && (Now(part.Left) || WeakPrevious(part)),
        };
    }

    /// <summary>An atom may read the step out of a state, and the last state of a finite run has none.</summary>
    private bool IsKnownToBeTrue(TruthTable table, Literal atom, int position)
    {
        bool isKnown = table.After(position) is not null || run.IsSettledAtEnd(atom, position);
        return isKnown && run.IsTrue(atom, table.StateAt(position));
    }

    /// <summary>How deeply the past operators of the formula are nested.</summary>
    private int PastDepth()
    {
        Dictionary<Formula, int> depths = [];
        int DeeperOperand(Formula part) => Math.Max(depths[part.Left], depths[part.Right]);

        foreach (var part in _parts)
        {
            depths[part] = part.Operator switch
            {
                FormulaOperator.Atom => 0,
                FormulaOperator.Next => depths[part.Right],
                FormulaOperator.Previous or FormulaOperator.WeakPrevious => depths[part.Right] + 1,
                FormulaOperator.Since or FormulaOperator.Triggered => DeeperOperand(part) + 1,
                _ => DeeperOperand(part),
            };
        }

        return depths[formula];
    }
}
