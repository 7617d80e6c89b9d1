using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>A state formula with its names resolved, its negations pushed into its data, and its regular expressions written out.</summary>
internal abstract class ModalExpr(SourceSpan place, bool isConjunction, params ModalExpr[] parts)
{
    public SourceSpan Place => place;

    /// <summary>Whether it needs all its parts, all values, or all steps; or else only one.</summary>
    public bool IsConjunction => isConjunction;

    public ModalExpr[] Parts => parts;

    /// <summary>Whether it is the opposite of what is written at its place.</summary>
    public bool IsNegated { get; set; }

    /// <summary>The indices of the variables that its truth depends on.</summary>
    public SortedSet<int> Free { get; } = [];
}

internal sealed class JunctionExpr(SourceSpan place, bool isConjunction, params ModalExpr[] parts)
    : ModalExpr(place, isConjunction, parts);

internal sealed class DataConditionExpr(SourceSpan place, Expr condition) : ModalExpr(place, isConjunction: true)
{
    public Expr Condition => condition;
}

internal sealed class Quantified(SourceSpan place, bool isConjunction, Slot[] variables, ModalExpr body)
    : ModalExpr(place, isConjunction, body)
{
    public Slot[] Variables => variables;
}

/// <summary>A box or a diamond over single steps. Its condition reads the step's label from a variable.</summary>
internal sealed class Modality(SourceSpan place, bool isConjunction, Expr condition, ModalExpr body)
    : ModalExpr(place, isConjunction, body)
{
    public required FormulaSyntax Action { get; init; }

    public Expr Condition => condition;
}

internal sealed class Fixpoint(bool isGreatest, Slot[] parameters)
{
    public bool IsGreatest => isGreatest;

    public Slot[] Parameters => parameters;

    public ModalExpr Body { get; set; } = null!;

    public int Priority { get; set; }

    /// <summary>The jump that first enters it, which stands where all of it is written.</summary>
    public FixpointCall Entry { get; set; } = null!;
}

/// <summary>Enters a fixpoint, for the first time or again.</summary>
internal sealed class FixpointCall(SourceSpan place, Fixpoint fixpoint, Expr[] arguments)
    : ModalExpr(place, isConjunction: true)
{
    public Fixpoint Fixpoint => fixpoint;

    public Expr[] Arguments => arguments;
}
