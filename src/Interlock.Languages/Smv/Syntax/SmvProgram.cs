namespace Interlock.Languages.Smv.Syntax;

/// <summary>The root of the syntax tree: the modules and named types of all files of a model.</summary>
internal sealed record SmvProgram(List<Module> Modules, List<TypeDefinition> Types);

/// <summary>A module as it is written.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Parameters">Its formal parameters.</param>
/// <param name="Body">The statements of all its sections, in the order written.</param>
/// <param name="Symbols">The symbolic constants that its text declares.</param>
/// <param name="UsedModules">The modules that it instantiates or includes, and the named types that it uses.</param>
internal sealed record Module(
    Name Name,
    List<Name> Parameters,
    List<Statement> Body,
    List<Name> Symbols,
    List<Name> UsedModules
);

/// <summary>A Cadence <c>typedef</c>, <c>scalarset</c> or <c>ordset</c>, with its symbolic constants.</summary>
internal sealed record TypeDefinition(Name Name, TypeSyntax Type, List<Name> Symbols);
