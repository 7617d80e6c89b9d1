using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Psl;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>
/// The syntax tree of a declaration or a concurrent statement. They share a type because a PSL verification unit
/// (vunit) may mix the two.
/// </summary>
internal abstract record Item(SourceSpan Place);

/// <summary>
/// A constant, signal, variable, generic, port or parameter. Its class (such as <c>signal</c>) and its mode (such as
/// <c>in</c>) are keywords, or empty if there is none.
/// </summary>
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

/// <summary>The generics and ports of a component or an entity.</summary>
internal sealed record InterfaceDeclaration(Token Name, List<ObjectDeclaration> Generics, List<ObjectDeclaration> Ports)
    : Item(Name.Place);

/// <summary>A <c>library</c>, <c>use</c> or <c>context</c> clause, for one name.</summary>
internal sealed record ContextClause(string Keyword, Expression Target) : Item(Target.Place);

/// <summary>An attribute specification: <c>attribute name of owners : class is value</c>.</summary>
internal sealed record AttributeSpecification(Token Attribute, List<Token> Owners, Expression Value)
    : Item(Attribute.Place);

/// <summary>A configuration specification: the entity for some instances of a component.</summary>
internal sealed record ConfigurationSpecification(List<Token> Labels, Expression Component, Expression Entity)
    : Item(Entity.Place);

/// <summary>Something that only a simulation can have, such as a file. It is an error to use it.</summary>
internal sealed record UnsynthesizableDeclaration(Token Name, string What) : Item(Name.Place);

/// <summary>
/// A process, or a concurrent statement that is equivalent to one. The sensitivity list is null if none is written,
/// and for <c>process (all)</c>.
/// </summary>
internal sealed record ProcessStatement(
    Token? Label,
    List<Expression>? Sensitivity,
    List<Item> Declarations,
    List<Statement> Body,
    SourceSpan Place
) : Item(Place);

/// <summary>An instance of a component or of an entity, with its generic map and its port map.</summary>
internal sealed record Instantiation(
    Token Label,
    Expression Unit,
    bool IsOfEntity,
    List<Association> Generics,
    List<Association> Ports
) : Item(Label.Place);

internal sealed record Block(Token Label, List<Item> Items) : Item(Label.Place);

internal sealed record ForGenerate(Token Label, Token Counter, Expression Range, List<Item> Items) : Item(Label.Place);

/// <summary>
/// An <c>if</c> generate or a <c>case</c> generate. The first has no subject, and the choices of each alternative
/// are its one condition, or empty for <c>else</c>.
/// </summary>
internal sealed record ChoiceGenerate(
    Token Label,
    Expression? Subject,
    List<(List<Expression> Choices, List<Item> Items)> Alternatives
) : Item(Label.Place);

/// <summary>A PSL directive, such as <c>assert</c> or <c>cover</c>, or a concurrent assertion of VHDL.</summary>
/// <param name="Label">The label before it.</param>
/// <param name="Keyword">Its first word.</param>
/// <param name="Body">The property or the sequence.</param>
/// <param name="Text">The body as it was written.</param>
/// <param name="IsMarkedAsPsl">
/// Whether it stands after <c>-- psl</c> or in a vunit. If not, an <c>assert</c> of a plain Boolean is VHDL's own.
/// </param>
/// <param name="Severity">The expression after <c>severity</c>.</param>
internal sealed record Directive(
    Token? Label,
    Token Keyword,
    PslNode<Expression> Body,
    string Text,
    bool IsMarkedAsPsl,
    Expression? Severity
) : Item(Keyword.Place)
{
    /// <summary>Whether elaboration found it to be VHDL's own assertion, which applies to every cycle.</summary>
    public bool IsVhdlAssertion { get; init; }
}

/// <summary>A named PSL <c>property</c>, <c>sequence</c> or <c>endpoint</c>.</summary>
internal sealed record PslDeclaration(Token Keyword, Token Name, List<Token> Parameters, PslNode<Expression> Body)
    : Item(Name.Place)
{
    /// <summary>The body as it was written.</summary>
    public string Text { get; init; } = "";
}

internal sealed record DefaultClock(Expression Clock) : Item(Clock.Place);

/// <summary>An <c>inherit</c> clause in a vunit, for one name.</summary>
internal sealed record InheritClause(Token Unit) : Item(Unit.Place);
