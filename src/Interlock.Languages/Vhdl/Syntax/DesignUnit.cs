using Interlock.Languages.Parsing;

namespace Interlock.Languages.Vhdl.Syntax;

internal enum UnitKind
{
    Entity,
    Architecture,
    Package,
    PackageBody,
    Context,

    /// <summary>A PSL verification unit: <c>vunit</c>, <c>vprop</c> or <c>vmode</c>.</summary>
    Verification,
}

/// <summary>What a VHDL file is a list of: a design unit, with the context clauses before it.</summary>
internal sealed record DesignUnit(UnitKind Kind, Token Name, List<ContextClause> Context, List<Item> Items)
{
    /// <summary>The generics and ports, if it is an entity.</summary>
    public InterfaceDeclaration? Interface { get; init; }

    /// <summary>The entity that an architecture or a vunit belongs to.</summary>
    public Token? Entity { get; init; }

    /// <summary>The architecture that a vunit is bound to, if it names one.</summary>
    public Token? Architecture { get; init; }
}
