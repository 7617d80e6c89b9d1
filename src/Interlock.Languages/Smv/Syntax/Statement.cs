using Interlock.Core.Text;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>An item of a module's body, in any dialect. The sections that group the items are not kept.</summary>
internal abstract record Statement(SourceSpan Place);

/// <summary>The section that declares a variable: <c>VAR</c>, <c>IVAR</c> or <c>FROZENVAR</c>.</summary>
internal enum VariableKind
{
    State,
    Input,
    Frozen,
}

/// <summary>Declares a variable, an array, a structure or an instance of a module.</summary>
internal sealed record Declaration(Expression Target, TypeSyntax Type, VariableKind Kind) : Statement(Target.Place);

/// <summary>An item of a <c>DEFINE</c> section: a name for an expression.</summary>
internal sealed record Definition(Expression Target, Expression Value) : Statement(Target.Place);

/// <summary>Which value of a variable an assignment gives.</summary>
internal enum AssignmentKind
{
    /// <summary><c>x := e</c>, the value in every state.</summary>
    Always,

    /// <summary><c>init(x) := e</c>.</summary>
    Initial,

    /// <summary><c>next(x) := e</c>.</summary>
    Next,
}

internal sealed record Assignment(AssignmentKind Kind, Expression Target, Expression Value) : Statement(Target.Place);

/// <summary>
/// An <c>INIT</c>, <c>INVAR</c>, <c>TRANS</c>, <c>FAIRNESS</c>, <c>JUSTICE</c> or <c>COMPASSION</c>. The last has two
/// operands, and the others have one.
/// </summary>
internal sealed record ConstraintStatement(string Keyword, List<Expression> Operands, SourceSpan Place)
    : Statement(Place);

/// <summary>The logic of a property, or which delay a <c>COMPUTE</c> asks for.</summary>
internal enum SpecificationKind
{
    Ctl,
    Ltl,
    Invariant,
    Psl,
    ShortestDelay,
    LongestDelay,
}

/// <summary>A property or a <c>COMPUTE</c>, which has two operands. A PSL property has none.</summary>
internal sealed record PropertyStatement(
    SpecificationKind Kind,
    Expression? Label,
    List<Expression> Operands,
    string Text,
    SourceSpan Place
) : Statement(Place)
{
    public Psl.PslNode<Expression>? Psl { get; init; }

    /// <summary>The instance after <c>IN</c>, whose names the property uses.</summary>
    public Expression? Context { get; init; }
}

/// <summary>An <c>ISA</c>, which stands for the body of another module.</summary>
internal sealed record IsaStatement(Name Module) : Statement(Module.Place);

internal sealed record IfStatement(Expression Condition, List<Statement> Then, List<Statement> Else)
    : Statement(Condition.Place);

/// <summary><c>default A in B</c>: an assignment of A counts where B gives none.</summary>
internal sealed record DefaultStatement(List<Statement> Defaults, List<Statement> Overrides, SourceSpan Place)
    : Statement(Place);

/// <summary>A loop that is unrolled. In a <c>chain</c>, each round overrides the rounds before it.</summary>
internal sealed record ForLoop(
    Name Counter,
    Expression First,
    Expression While,
    Expression Step,
    List<Statement> Body,
    bool IsChain
) : Statement(Counter.Place);

/// <summary>A loop that is unrolled once for each value of a range.</summary>
internal sealed record ForAllLoop(Name Counter, TypeSyntax Range, List<Statement> Body) : Statement(Counter.Place);

/// <summary>Cadence's <c>assume</c>: the properties with these labels are taken to be true.</summary>
internal sealed record AssumeStatement(List<Expression> Properties, SourceSpan Place) : Statement(Place);

/// <summary>Cadence's <c>using ... prove</c>: the goals are checked where the assumptions are true.</summary>
internal sealed record UsingStatement(List<Expression> Assumptions, List<Expression> Goals, SourceSpan Place)
    : Statement(Place);
