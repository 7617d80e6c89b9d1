using Interlock.Core.Text;

namespace Interlock.Languages.Smv.Syntax;

internal enum Dialect
{
    NuSmv,

    /// <summary>The language of 1992, where 0 and 1 are the booleans.</summary>
    Cmu,
    Cadence,
}

internal sealed record SmvProgram(List<Module> Modules, List<TypeDefinition> Types);

/// <summary>A module, with the symbolic constants that its text declares.</summary>
internal sealed record Module(
    Name Name,
    List<Name> Parameters,
    List<Statement> Body,
    List<Name> Symbols,
    List<Name> UsedModules
);

internal sealed record TypeDefinition(Name Name, TypeSyntax Type, List<Name> Symbols);

internal abstract record TypeSyntax(SourceSpan Place);

internal sealed record BooleanSyntax(SourceSpan Place) : TypeSyntax(Place);

internal sealed record RangeSyntax(Interval Bounds) : TypeSyntax(Bounds.Place);

/// <summary>An enumeration; an integer among its values is given by its decimal text.</summary>
internal sealed record EnumerationSyntax(List<Name> Values, SourceSpan Place) : TypeSyntax(Place);

internal sealed record WordSyntax(Expression Width, bool Signed, SourceSpan Place) : TypeSyntax(Place);

internal sealed record ArraySyntax(TypeSyntax Indices, TypeSyntax Element, SourceSpan Place) : TypeSyntax(Place);

internal sealed record StructSyntax(List<Declaration> Fields, SourceSpan Place) : TypeSyntax(Place);

/// <summary>A module to instantiate, or a type that <c>typedef</c> named.</summary>
internal sealed record NamedTypeSyntax(Name Name, List<Expression> Arguments, bool IsProcess) : TypeSyntax(Name.Place);

internal enum VariableKind
{
    State,
    Input,
    Frozen,
}

/// <summary>Which value of a variable an assignment gives.</summary>
internal enum AssignmentKind
{
    Always,
    Initial,
    Next,
}

internal abstract record Statement(SourceSpan Place);

internal sealed record Declaration(Expression Target, TypeSyntax Type, VariableKind Kind) : Statement(Target.Place);

internal sealed record Definition(Expression Target, Expression Value) : Statement(Target.Place);

internal sealed record Assignment(AssignmentKind Moment, Expression Target, Expression Value) : Statement(Target.Place);

/// <summary>An <c>INIT</c>, <c>INVAR</c>, <c>TRANS</c>, <c>FAIRNESS</c>, <c>JUSTICE</c> or <c>COMPASSION</c>; the last has two conditions.</summary>
internal sealed record ConstraintStatement(string Keyword, List<Expression> Operands, SourceSpan Place)
    : Statement(Place);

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

/// <summary>An <c>ISA</c>.</summary>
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

internal sealed record ForAllLoop(Name Counter, TypeSyntax Range, List<Statement> Body) : Statement(Counter.Place);

internal sealed record AssumeStatement(List<Expression> Properties, SourceSpan Place) : Statement(Place);

internal sealed record UsingStatement(List<Expression> Assumptions, List<Expression> Goals, SourceSpan Place)
    : Statement(Place);
