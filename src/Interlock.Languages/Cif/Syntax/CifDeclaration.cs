using Interlock.Core.Events;
using Interlock.Core.Text;

namespace Interlock.Languages.Cif.Syntax;

/// <summary>Something that a group, an automaton or a location holds.</summary>
internal abstract record CifDeclaration
{
    /// <summary>The whole statement. Those that declare several names share it.</summary>
    public SourceSpan Statement { get; init; }
}

/// <summary>A group or an automaton. With parameters, even none, it is a definition.</summary>
internal sealed record ComponentDeclaration(CifName Name, List<CifDeclaration> Body) : CifDeclaration
{
    /// <summary>Null for a group.</summary>
    public List<LocationSyntax>? Locations { get; init; }

    public Role? Role { get; init; }

    public List<ParameterSyntax>? Parameters { get; init; }

    public bool IsPlainGroup => Locations is null && Parameters is null;
}

internal enum ParameterKind
{
    Algebraic,
    Event,
    Location,
    Component,
}

/// <summary>A parameter. The type is that of an algebraic one, or names the definition of a component.</summary>
internal sealed record ParameterSyntax(CifName Name, ParameterKind Kind, CifTypeSyntax? Type)
{
    public bool? IsControllable { get; init; }
}

internal sealed record InstanceDeclaration(CifName Name, CifName Definition, List<CifExpression> Arguments)
    : CifDeclaration;

internal sealed record ImportDeclaration(string Path, SourceSpan Place) : CifDeclaration;

internal sealed record NamespaceDeclaration(CifName Name) : CifDeclaration;

internal sealed record TypeDeclaration(CifName Name, CifTypeSyntax Type) : CifDeclaration;

internal sealed record EnumDeclaration(CifName Name, List<CifName> Literals) : CifDeclaration;

/// <summary>An event. With a type, even <c>void</c>, it is a channel.</summary>
internal sealed record EventDeclaration(CifName Name, bool? IsControllable, CifTypeSyntax? Type) : CifDeclaration;

/// <summary>A constant, or an algebraic variable. The latter may get its value from equations.</summary>
internal sealed record ValueDeclaration(CifName Name, CifTypeSyntax Type, CifExpression? Value, bool IsConstant)
    : CifDeclaration;

/// <summary>A discrete or an input variable.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Type">Its type.</param>
/// <param name="Initial">The values that it may start with: none for its type's default, and null for any.</param>
/// <param name="IsInput">The environment sets it.</param>
internal sealed record VariableDeclaration(CifName Name, CifTypeSyntax Type, List<CifExpression>? Initial, bool IsInput)
    : CifDeclaration;

internal sealed record FunctionDeclaration(CifName Name) : CifDeclaration;

internal sealed record EquationDeclaration(CifName Variable, CifExpression Value) : CifDeclaration;

/// <summary>An <c>initial</c> or a <c>marked</c>, with the conditions that must all hold.</summary>
internal sealed record PredicateDeclaration(bool IsMarking, List<CifExpression> Conditions) : CifDeclaration;

/// <summary>A state invariant or, with events, the condition that those need.</summary>
internal sealed record InvariantDeclaration(
    Role? Role,
    CifName? Name,
    List<CifName> Events,
    CifExpression Condition,
    string Text,
    SourceSpan Place
) : CifDeclaration;

/// <summary>An <c>alphabet</c> or a <c>monitor</c>. A monitor with no events is one of the whole alphabet.</summary>
internal sealed record AlphabetDeclaration(bool IsMonitor, List<CifName> Events) : CifDeclaration;

/// <summary>A location. The only one of an automaton needs no name.</summary>
internal sealed record LocationSyntax(
    CifName? Name,
    List<CifDeclaration> Body,
    List<EdgeSyntax> Edges,
    SourceSpan Place
);

/// <summary>An edge. With no events, it has the event <c>tau</c>.</summary>
internal sealed record EdgeSyntax(
    List<EdgeEventSyntax> Events,
    List<CifExpression> Guards,
    List<UpdateSyntax> Updates,
    CifName? Target,
    SourceSpan Place
);

internal enum EventUse
{
    Synchronise,
    Send,
    Receive,
}

/// <summary>An event on an edge, with the value that is sent. The name is null for <c>tau</c>.</summary>
internal sealed record EdgeEventSyntax(CifName? Name, EventUse Use, CifExpression? Value);

internal abstract record UpdateSyntax;

internal sealed record AssignmentSyntax(CifExpression Target, CifExpression Value) : UpdateSyntax;

internal sealed record ConditionalUpdateSyntax(
    CifExpression Condition,
    List<UpdateSyntax> Then,
    List<UpdateSyntax> Otherwise
) : UpdateSyntax;
