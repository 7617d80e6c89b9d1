using Interlock.Core.Text;
using Interlock.Languages.Cif.Syntax;

namespace Interlock.Languages.Cif.Binding;

/// <summary>What a name can stand for.</summary>
internal abstract class CifSymbol
{
    /// <summary>What it is, with its article, for messages.</summary>
    public abstract string Description { get; }
}

/// <summary>
/// The specification, a group or an automaton. An instance of a definition is a component of its own, so all that the
/// definition declares exists once for each instance.
/// </summary>
/// <param name="path">Its absolute name; empty for the specification.</param>
/// <param name="syntax">Its text, or that of its definition.</param>
/// <param name="outer">Where a name that it lacks is looked up: the scope round that text.</param>
internal sealed class CifScope(string path, ComponentDeclaration syntax, CifScope? outer) : CifSymbol
{
    public string Path => path;

    public ComponentDeclaration Syntax => syntax;

    public CifScope? Outer => outer;

    public bool IsAutomaton => syntax.Locations is not null;

    public OrderedDictionary<string, CifSymbol> Members { get; } = [];

    public override string Description => IsAutomaton ? "an automaton" : "a group";

    public CifScope Specification => outer?.Specification ?? this;

    /// <summary>Where a name with a leading dot starts: the enclosing definition, or else the specification.</summary>
    public CifScope Root => syntax.Parameters is not null || outer is null ? this : outer.Root;

    public string PathOf(string member) => path.Length == 0 ? member : $"{path}.{member}";
}

/// <summary>Something that is declared in a scope, and whose meaning is worked out from its declaration.</summary>
internal sealed class DeclaredSymbol(CifName name, CifDeclaration declaration, CifScope scope) : CifSymbol
{
    public CifDeclaration Declaration => declaration;

    public CifScope Scope => scope;

    public string Path => scope.PathOf(name.Text);

    public SourceSpan Place => name.Place;

    public override string Description =>
        declaration switch
        {
            ComponentDeclaration => "a definition",
            InstanceDeclaration => "a component",
            TypeDeclaration or EnumDeclaration => "a type",
            EventDeclaration => "an event",
            FunctionDeclaration => "a function",
            InvariantDeclaration => "an invariant",
            VariableDeclaration { IsInput: true } => "an input variable",
            VariableDeclaration => "a discrete variable",
            ValueDeclaration { IsConstant: true } => "a constant",
            _ => "an algebraic variable",
        };
}

internal sealed class LocationSymbol(CifScope automaton, int index) : CifSymbol
{
    public CifScope Automaton => automaton;

    public int Index => index;

    public override string Description => "a location";
}

internal sealed class EnumLiteralSymbol(DeclaredSymbol enumeration, int position) : CifSymbol
{
    public DeclaredSymbol Enumeration => enumeration;

    public int Position => position;

    public override string Description => "a literal of an enumeration";
}

/// <summary>A parameter of one instance, with its argument and the scope that this is written in.</summary>
internal sealed class ParameterSymbol(
    ParameterSyntax syntax,
    CifScope instance,
    CifExpression argument,
    CifScope caller
) : CifSymbol
{
    public ParameterSyntax Syntax => syntax;

    public CifScope Instance => instance;

    public CifExpression Argument => argument;

    public CifScope Caller => caller;

    public override string Description => "an algebraic parameter";
}
