using Interlock.Core.Circuits;

namespace Interlock.Core.Logic;

/// <summary>The operators of temporal logic with past. The dual of each is among them.</summary>
internal enum FormulaOperator
{
    Atom,
    And,
    Or,
    Next,
    Until,
    Release,

    /// <summary>There is a previous step, and the operand held at it.</summary>
    Previous,

    /// <summary>If there is a previous step, the operand held at it.</summary>
    WeakPrevious,
    Since,
    Triggered,
}

/// <summary>The runs that a temporal operator speaks of.</summary>
internal enum PathQuantifier
{
    /// <summary>The run at hand, as in LTL.</summary>
    This,
    Some,
    All,
}

/// <summary>
/// A formula of CTL or LTL, always in negation normal form: negating one gives its dual. Formulas share their parts,
/// and are compared by reference. <c>F x</c> is <c>true U x</c>, and <c>G x</c> is <c>false R x</c>.
/// </summary>
internal sealed class Formula
{
    private readonly Formula? _left;
    private readonly Formula? _right;

    /// <summary>
    /// Makes a formula together with its negation, which is given when this is the second of the two.
    /// </summary>
    private Formula(
        FormulaOperator op,
        PathQuantifier paths,
        Literal atom,
        Formula? left,
        Formula? right,
        Formula? negation = null
    )
    {
        Operator = op;
        Paths = paths;
        Literal = atom;
        _left = left;
        _right = right;
        Height = Math.Max(left?.Height ?? 0, right?.Height ?? 0) + 1;
        Negation = negation ?? new Formula(Dual(op), Dual(paths), !atom, left?.Negation, right?.Negation, this);
    }

    public static Formula True { get; } = Atom(Literal.True);

    public static Formula False => True.Negation;

    public FormulaOperator Operator { get; }

    public PathQuantifier Paths { get; }

    /// <summary>What an atom says of the state, or of the step that leaves it.</summary>
    public Literal Literal { get; }

    /// <summary>The first operand of a binary operator.</summary>
    public Formula Left => _left ?? throw new InvalidOperationException($"{Operator} has no left operand.");

    /// <summary>The second operand of a binary operator, or the only one of a unary operator.</summary>
    public Formula Right => _right ?? throw new InvalidOperationException("An atom has no operand.");

    public Formula Negation { get; }

    /// <summary>Greater than the height of each operand.</summary>
    public int Height { get; }

    /// <summary>How the user wrote it, if that is known.</summary>
    public FormulaSource? Wording { get; private set; }

    public bool IsAtom => Operator == FormulaOperator.Atom;

    public bool IsTrue => IsAtom && Literal == Literal.True;

    public bool IsFalse => IsAtom && Literal == Literal.False;

    public IEnumerable<Literal> Atoms => Parts().Where(part => part.IsAtom).Select(part => part.Literal);

    /// <summary>The operands of a binary operator, led by the one that a single run can say more about.</summary>
    public (Formula First, Formula Second) MoreTellingFirst =>
        Left.Interest > Right.Interest ? (Left, Right) : (Right, Left);

    /// <summary>How much a run can show of it: least for an atom, and little for a claim about all runs.</summary>
    private int Interest =>
        this switch
        {
            { IsAtom: true } => 0,
            { Paths: PathQuantifier.All } => 1,
            _ => 2,
        };

    public static Formula operator !(Formula formula) => formula.Negation;

    public static Formula operator &(Formula left, Formula right)
    {
        if (left.IsTrue)
        {
            return right;
        }

        return right.IsTrue ? left : Binary(FormulaOperator.And, left, right);
    }

    public static Formula operator |(Formula left, Formula right) => !(!left & !right);

    public static Formula Atom(Literal literal) => new(FormulaOperator.Atom, PathQuantifier.This, literal, null, null);

    public static Formula Unary(FormulaOperator op, Formula operand, PathQuantifier paths = PathQuantifier.This) =>
        new(op, paths, default, null, operand);

    public static Formula Binary(
        FormulaOperator op,
        Formula left,
        Formula right,
        PathQuantifier paths = PathQuantifier.This
    ) => new(op, paths, default, left, right);

    public static Formula Eventually(Formula operand, PathQuantifier paths = PathQuantifier.This) =>
        Binary(FormulaOperator.Until, True, operand, paths);

    public static Formula Always(Formula operand, PathQuantifier paths = PathQuantifier.This) =>
        Binary(FormulaOperator.Release, False, operand, paths);

    /// <summary>Records how it is written, unless a part of that text has said so already.</summary>
    public Formula Worded(FormulaSource source)
    {
        if (Wording is null && this != True && this != False)
        {
            Wording = source;
            Negation.Wording = source with { Sense = !source.Sense };
        }

        return this;
    }

    /// <summary>This formula and everything in it, once each, operands first.</summary>
    public List<Formula> Parts()
    {
        HashSet<Formula> seen = [this];
        List<Formula> parts = [this];
        for (int i = 0; i < parts.Count; i++)
        {
            foreach (var operand in (ReadOnlySpan<Formula?>)[parts[i]._left, parts[i]._right])
            {
                if (operand is not null && seen.Add(operand))
                {
                    parts.Add(operand);
                }
            }
        }

        return [.. parts.OrderBy(part => part.Height)];
    }

    /// <summary>The same formula over other atoms and, if given, other paths.</summary>
    public Formula WithAtoms(Func<Literal, Literal> replace, PathQuantifier? paths = null)
    {
        Dictionary<Formula, Formula> rebuilt = [];
        foreach (var part in Parts())
        {
            if (part.IsAtom)
            {
                rebuilt[part] = Atom(replace(part.Literal));
            }
            else
            {
                var left = part._left is null ? null : rebuilt[part._left];
                rebuilt[part] = new Formula(part.Operator, paths ?? part.Paths, default, left, rebuilt[part.Right]);
            }

            // The parts of a condition are literals over the old atoms, so they are dropped.
            if (part.Wording is { } source)
            {
                rebuilt[part].Worded(source with { Parts = [] });
            }
        }

        return rebuilt[this];
    }

    private static PathQuantifier Dual(PathQuantifier paths) =>
        paths switch
        {
            PathQuantifier.Some => PathQuantifier.All,
            PathQuantifier.All => PathQuantifier.Some,
            _ => PathQuantifier.This,
        };

    private static FormulaOperator Dual(FormulaOperator op) =>
        op switch
        {
            FormulaOperator.And => FormulaOperator.Or,
            FormulaOperator.Or => FormulaOperator.And,
            FormulaOperator.Until => FormulaOperator.Release,
            FormulaOperator.Release => FormulaOperator.Until,
            FormulaOperator.Previous => FormulaOperator.WeakPrevious,
            FormulaOperator.WeakPrevious => FormulaOperator.Previous,
            FormulaOperator.Since => FormulaOperator.Triggered,
            FormulaOperator.Triggered => FormulaOperator.Since,
            _ => op,
        };
}
