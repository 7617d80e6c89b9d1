using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>
/// A state formula in positive normal form: its names are resolved, its negations are pushed into its data, and its
/// regular formulas are expanded into fixpoints and modalities over single steps.
/// </summary>
internal abstract class ModalExpr(SourceSpan place, bool isConjunction, params ModalExpr[] parts)
{
    public SourceSpan Place => place;

    /// <summary>Whether it needs all its parts, all values, or all steps; or else only one.</summary>
    public bool IsConjunction => isConjunction;

    public ModalExpr[] Parts => parts;

    /// <summary>Whether it is the opposite of what is written at its place.</summary>
    public bool IsNegated { get; set; }

    /// <summary>The indices of its free variables: those that its truth depends on.</summary>
    public SortedSet<int> Free { get; } = [];
}

/// <summary>A conjunction or a disjunction. With no parts, it is <c>true</c> or <c>false</c>.</summary>
internal sealed class JunctionExpr(SourceSpan place, bool isConjunction, params ModalExpr[] parts)
    : ModalExpr(place, isConjunction, parts);

/// <summary><c>val(condition)</c>.</summary>
internal sealed class DataConditionExpr(SourceSpan place, DataExpr condition) : ModalExpr(place, isConjunction: true)
{
    public DataExpr Condition => condition;
}

/// <summary><c>forall</c> if it is a conjunction, and otherwise <c>exists</c>.</summary>
internal sealed class QuantifierExpr(SourceSpan place, bool isConjunction, Slot[] variables, ModalExpr body)
    : ModalExpr(place, isConjunction, body)
{
    public Slot[] Variables => variables;

    public ModalExpr Body => Parts[0];
}

/// <summary>A box, if it is a conjunction, or a diamond; over single steps.</summary>
internal sealed class ModalityExpr(SourceSpan place, bool isConjunction, DataExpr condition, ModalExpr body)
    : ModalExpr(place, isConjunction, body)
{
    /// <summary>Its action formula as it is written.</summary>
    public required FormulaSyntax Action { get; init; }

    /// <summary>Its action formula as a condition on <see cref="BoundFormula.Label"/>.</summary>
    public DataExpr Condition => condition;

    public ModalExpr Body => Parts[0];
}

/// <summary>A <c>nu</c> or a <c>mu</c>. It is reached only through a <see cref="FixpointCall"/>.</summary>
internal sealed class Fixpoint(bool isGreatest, Slot[] parameters)
{
    public bool IsGreatest => isGreatest;

    public Slot[] Parameters => parameters;

    public ModalExpr Body { get; set; } = null!;

    /// <summary>Its priority in the parity game; see <see cref="FixpointPriorities"/>.</summary>
    public int Priority { get; set; }

    /// <summary>The call that enters it from outside. Its place is that of the whole fixpoint formula.</summary>
    public FixpointCall Entry { get; set; } = null!;
}

/// <summary>Enters a fixpoint: from outside with its initial values, or again where its variable occurs.</summary>
internal sealed class FixpointCall(SourceSpan place, Fixpoint fixpoint, DataExpr[] arguments)
    : ModalExpr(place, isConjunction: true)
{
    public Fixpoint Fixpoint => fixpoint;

    public DataExpr[] Arguments => arguments;
}
