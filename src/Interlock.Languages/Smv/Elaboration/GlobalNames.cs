using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>The names that mean the same in every instance: modules, named types and symbolic constants.</summary>
internal sealed class GlobalNames
{
    private const int MaxModulesShown = 10;

    private readonly Dictionary<string, Module> _modules = [];
    private readonly Dictionary<string, TypeDefinition> _types = [];
    private readonly Dictionary<string, Name> _symbols = [];

    private GlobalNames() { }

    /// <summary>
    /// The symbolic constants of the modules in use, each with its first declaration. <see cref="ChooseTop"/> fills it.
    /// </summary>
    public IReadOnlyDictionary<string, Name> Symbols => _symbols;

    /// <summary>Collects a program's modules and types, and reports those that are declared twice.</summary>
    public static GlobalNames Collect(SmvProgram program, DiagnosticBag diagnostics)
    {
        void ReportDuplicate(Name again, Name first) =>
            diagnostics.Add(Duplicate(again.Text, again.Place, first.Place));

        GlobalNames globals = new();
        foreach (var module in program.Modules)
        {
            if (!globals._modules.TryAdd(module.Name.Text, module))
            {
                ReportDuplicate(module.Name, globals._modules[module.Name.Text].Name);
            }
        }

        foreach (var type in program.Types)
        {
            if (!globals._types.TryAdd(type.Name.Text, type))
            {
                ReportDuplicate(type.Name, globals._types[type.Name.Text].Name);
            }
        }

        return globals;
    }

    public static Diagnostic Duplicate(string name, SourceSpan again, SourceSpan first) =>
        new(
            Severity.Error,
            DiagnosticCode.DuplicateName,
            again,
            $"'{name}' is declared twice",
            $"the other declaration is at {first.Location}"
        );

    public bool IsSymbol(string name) => _symbols.ContainsKey(name);

    /// <summary>The modules, types and symbolic constants, in use or not, with the names of some members.</summary>
    public DeclaredNames NamesWith(IEnumerable<string> members) =>
        new(
            Units: _modules.Keys.Concat(_types.Keys).ToHashSet(),
            Constants: SymbolsOf(_modules.Values).Select(symbol => symbol.Text).ToHashSet(),
            Members: members.ToHashSet()
        );

    /// <summary>The type that a <c>typedef</c> gave a name to; null for any other type, and for a module.</summary>
    public TypeSyntax? FindTypeDefinition(TypeSyntax type) =>
        type is NamedTypeSyntax { IsProcess: false } named ? _types.GetValueOrDefault(named.Name.Text)?.Type : null;

    public Module FindModule(Name name) => _modules.GetValueOrDefault(name.Text) ?? throw UnknownModule(name);

    /// <summary>Finds the top module, and with it the symbolic constants that are in use.</summary>
    /// <param name="name">Its name, if the user gave it. Otherwise it is "main", or the only unused module.</param>
    public Module ChooseTop(string? name)
    {
        var top = _modules.GetValueOrDefault(name ?? "main");
        if (top is null && name is null)
        {
            top = OnlyUnusedModule();
        }

        if (top is null)
        {
            throw NoTopModule(name);
        }

        foreach (var symbol in SymbolsOf(ModulesReachableFrom(top)))
        {
            _symbols.TryAdd(symbol.Text, symbol);
        }

        return top;
    }

    /// <summary>The symbolic constants of some modules, and of all named types.</summary>
    private IEnumerable<Name> SymbolsOf(IEnumerable<Module> modules) =>
        modules.SelectMany(module => module.Symbols).Concat(_types.Values.SelectMany(type => type.Symbols));

    private Module? OnlyUnusedModule()
    {
        HashSet<string> used = [.. _modules.Values.SelectMany(module => module.UsedModules).Select(name => name.Text)];
        List<Module> unused = [.. _modules.Values.Where(module => !used.Contains(module.Name.Text))];
        return unused is [var only] ? only : null;
    }

    private List<Module> ModulesReachableFrom(Module top)
    {
        List<Module> reached = [top];
        HashSet<string> seen = [top.Name.Text];
        for (int i = 0; i < reached.Count; i++)
        {
            foreach (var name in reached[i].UsedModules)
            {
                if (_modules.TryGetValue(name.Text, out var used) && seen.Add(name.Text))
                {
                    reached.Add(used);
                }
            }
        }

        return reached;
    }

    private InputException UnknownModule(Name name)
    {
        if (name.Text is "integer" or "real")
        {
            string message = $"the type '{name.Text}' has infinitely many values";
            return new InputException(DiagnosticCode.Unsupported, name.Place, message, "give a range, such as 0..255");
        }

        return new InputException(
            DiagnosticCode.UnknownName,
            name.Place,
            $"there is no module or type '{name.Text}'",
            Spelling.Suggest(name.Text, [.. _modules.Keys, .. _types.Keys, "boolean"])
        );
    }

    private InputException NoTopModule(string? givenName)
    {
        string name = givenName ?? "main";
        SourceSpan? place = givenName is null ? _modules.Values.First().Name.Place : null;
        string candidates = string.Join(", ", _modules.Keys.Take(MaxModulesShown));
        string hint = Spelling.Suggest(name, _modules.Keys) ?? $"name the top module with --top: one of {candidates}";
        return new InputException(DiagnosticCode.UnknownName, place, $"there is no module '{name}'", hint);
    }
}
