using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Psl;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>A declaration or a concurrent statement. A vunit mixes the two.</summary>
internal abstract record Item(SourceSpan Place);

/// <summary>A constant, signal, variable, generic, port or parameter. Its class and mode are keywords, or empty.</summary>
internal sealed record ObjectDeclaration(string Class, Token Name, string Mode, Expression Subtype, Expression? Initial)
    : Item(Name.Place);

internal sealed record EnumerationDeclaration(Token Name, List<Token> Literals) : Item(Name.Place);

internal sealed record IntegerDeclaration(Token Name, Expression Range) : Item(Name.Place);

internal sealed record ArrayDeclaration(Token Name, List<Expression> Indices, Expression Element) : Item(Name.Place);

internal sealed record RecordDeclaration(Token Name, List<ObjectDeclaration> Fields) : Item(Name.Place);

internal sealed record SubtypeDeclaration(Token Name, Expression Subtype) : Item(Name.Place);

internal sealed record AliasDeclaration(Token Name, Expression? Subtype, Expression Target) : Item(Name.Place);

/// <summary>A function or a procedure. Its declaration alone has no body.</summary>
internal sealed record SubprogramDeclaration(
    Token Name,
    List<ObjectDeclaration> Parameters,
    Expression? Result,
    List<Item> Declarations,
    List<Statement>? Body
) : Item(Name.Place);

/// <summary>A component, or what an entity shows of itself.</summary>
internal sealed record InterfaceDeclaration(Token Name, List<ObjectDeclaration> Generics, List<ObjectDeclaration> Ports)
    : Item(Name.Place);

/// <summary>A <c>library</c>, <c>use</c> or <c>context</c> clause, for one name.</summary>
internal sealed record ContextClause(string Keyword, Expression Target) : Item(Target.Place);

internal sealed record AttributeValue(Token Attribute, List<Token> Owners, Expression Value) : Item(Attribute.Place);

/// <summary>A configuration specification: the entity for some instances of a component.</summary>
internal sealed record ConfigurationSpecification(List<Token> Labels, Expression Component, Expression Entity)
    : Item(Entity.Place);

/// <summary>Something that only a simulation can have, such as a file. It is an error to use it.</summary>
internal sealed record Unsynthesizable(Token Name, string What) : Item(Name.Place);

/// <summary>A process, or a concurrent statement that stands for one. With no sensitivity list of its own, that is null.</summary>
internal sealed record ProcessStatement(
    Token? Label,
    List<Expression>? Sensitivity,
    List<Item> Declarations,
    List<Statement> Body,
    SourceSpan Place
) : Item(Place);

internal sealed record Instantiation(
    Token Label,
    Expression Unit,
    bool IsOfEntity,
    List<Association> Generics,
    List<Association> Ports
) : Item(Label.Place);

internal sealed record Block(Token Label, List<Item> Items) : Item(Label.Place);

internal sealed record ForGenerate(Token Label, Token Counter, Expression Range, List<Item> Items) : Item(Label.Place);

/// <summary>An <c>if</c> generate, where each alternative has a condition or none; or, with a subject, a <c>case</c> generate.</summary>
internal sealed record ChoiceGenerate(
    Token Label,
    Expression? Subject,
    List<(List<Expression> Choices, List<Item> Items)> Alternatives
) : Item(Label.Place);

/// <summary>A PSL directive. A concurrent <c>assert</c> of a plain Boolean is VHDL's own, unless it is marked as PSL.</summary>
internal sealed record Directive(
    Token? Label,
    Token Keyword,
    PslNode<Expression> Body,
    string Text,
    bool IsMarked,
    Expression? Severity
) : Item(Keyword.Place)
{
    /// <summary>It has turned out to be VHDL's own, and so speaks of every cycle.</summary>
    public bool IsPlain { get; init; }
}

internal sealed record PslDeclaration(Token Keyword, Token Name, List<Token> Parameters, PslNode<Expression> Body)
    : Item(Name.Place)
{
    public string Text { get; init; } = "";
}

internal sealed record DefaultClock(Expression Clock) : Item(Clock.Place);

internal sealed record Inheritance(Token Unit) : Item(Unit.Place);

internal enum UnitKind
{
    Entity,
    Architecture,
    Package,
    PackageBody,
    Context,
    Verification,
}

/// <summary>A design unit, with the clauses before it.</summary>
internal sealed record DesignUnit(UnitKind Kind, Token Name, List<ContextClause> Context, List<Item> Items)
{
    public InterfaceDeclaration? Interface { get; init; }

    /// <summary>The entity that an architecture or a vunit belongs to.</summary>
    public Token? Entity { get; init; }

    /// <summary>The architecture that a vunit is bound to, if it names one.</summary>
    public Token? Architecture { get; init; }
}
