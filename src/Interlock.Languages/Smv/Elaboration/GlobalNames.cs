using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>The names that are the same everywhere: modules, named types and symbolic constants.</summary>
internal sealed class GlobalNames
{
    private readonly Dictionary<string, Module> _modules = [];
    private readonly Dictionary<string, TypeDefinition> _types = [];
    private readonly Dictionary<string, Name> _symbols = [];

    public GlobalNames(SmvProgram program, DiagnosticBag diagnostics)
    {
        foreach (var module in program.Modules.Where(module => !_modules.TryAdd(module.Name.Text, module)))
        {
            diagnostics.Add(
                Duplicate(module.Name.Text, module.Name.Place, _modules[module.Name.Text].Name.Place).Diagnostic
            );
        }

        foreach (var type in program.Types.Where(type => !_types.TryAdd(type.Name.Text, type)))
        {
            diagnostics.Add(Duplicate(type.Name.Text, type.Name.Place, _types[type.Name.Text].Name.Place).Diagnostic);
        }
    }

    /// <summary>The symbolic constants of the modules in use, each with its first declaration.</summary>
    public IReadOnlyDictionary<string, Name> Symbols => _symbols;

    /// <summary>The modules, types and symbolic constants, in use or not, with the names of some members.</summary>
    public DeclaredNames NamesWith(IEnumerable<string> members)
    {
        var symbols = _modules
            .Values.SelectMany(module => module.Symbols)
            .Concat(_types.Values.SelectMany(type => type.Symbols));
        return new DeclaredNames(
            Units: _modules.Keys.Concat(_types.Keys).ToHashSet(),
            Constants: symbols.Select(symbol => symbol.Text).ToHashSet(),
            Members: members.ToHashSet()
        );
    }

    public static InputException Duplicate(string name, SourceSpan again, SourceSpan first) =>
        new(
            DiagnosticCode.DuplicateName,
            again,
            $"'{name}' is declared twice",
            $"the other declaration is at {first.Location}"
        );

    public TypeSyntax? FindType(NamedTypeSyntax type) =>
        type.IsProcess ? null : _types.GetValueOrDefault(type.Name.Text)?.Type;

    public Module FindModule(Name name) =>
        _modules.GetValueOrDefault(name.Text)
        ?? throw (
            name.Text is "integer" or "real"
                ? new InputException(
                    DiagnosticCode.Unsupported,
                    name.Place,
                    $"the type '{name.Text}' has infinitely many values",
                    "give a range, such as 0..255"
                )
                : new InputException(
                    DiagnosticCode.UnknownName,
                    name.Place,
                    $"there is no module or type '{name.Text}'",
                    Spelling.Suggest(name.Text, [.. _modules.Keys, .. _types.Keys, "boolean"])
                )
        );

    /// <summary>Finds the top module, and with it the symbolic constants that are in use.</summary>
    public Module ChooseTop(string? name)
    {
        HashSet<string> used =
        [
            .. _modules.Values.SelectMany(module => module.UsedModules).Select(module => module.Text),
        ];
        List<Module> unused = [.. _modules.Values.Where(module => !used.Contains(module.Name.Text))];
        var top = _modules.GetValueOrDefault(name ?? "main")
            ?? (
                name is null && unused.Count == 1
                    ? unused[0]
                    : throw new InputException(
                        DiagnosticCode.UnknownName,
                        name is null ? _modules.Values.First().Name.Place : null,
                        $"there is no module '{name ?? "main"}'",
                        Spelling.Suggest(name ?? "main", _modules.Keys)
                            ?? $"name the top module with --top: one of {string.Join(", ", _modules.Keys.Take(10))}"
                    )
            );

        List<Module> inUse = [top];
        HashSet<string> seen = [top.Name.Text];
        for (int i = 0; i < inUse.Count; i++)
        {
            inUse.AddRange(
                inUse[i]
                    .UsedModules.Where(module => _modules.ContainsKey(module.Text) && seen.Add(module.Text))
                    .Select(module => _modules[module.Text])
            );
        }

        foreach (
            var symbol in inUse
                .SelectMany(module => module.Symbols)
                .Concat(_types.Values.SelectMany(type => type.Symbols))
        )
        {
            _symbols.TryAdd(symbol.Text, symbol);
        }

        return top;
    }
}
