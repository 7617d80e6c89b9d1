using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Syntax;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Data;

/// <summary>
/// The data part of a specification: its sorts, functions and actions, together with the rewriter that evaluates them.
/// µCRL's <c>Bool</c>, with <c>T</c> and <c>F</c>, is the built-in one.
/// </summary>
internal sealed class Signature
{
    private readonly Dictionary<string, Sort> _sorts = [];
    private readonly Dictionary<string, SortSyntax> _aliases = [];

    /// <summary>The aliases that are being resolved, by which a cycle among them is found.</summary>
    private readonly HashSet<string> _resolving = [];

    /// <summary>The structures whose constructors are yet to be added.</summary>
    private readonly Queue<(Sort Sort, List<ConstructorSyntax> Constructors)> _unfinishedStructures = [];
    private readonly Dictionary<string, List<Symbol>> _functions = [];
    private readonly Dictionary<string, Symbol> _actionNames = [];
    private readonly Calculus _calculus;

    /// <summary>Held by whoever uses the rewriter, or anything built on it.</summary>
    private readonly Lock _rewriterLock = new();

    /// <summary>Creates one that has only what is built in.</summary>
    public Signature(Calculus calculus, bool allowsUndeclared = false)
    {
        _calculus = calculus;
        AllowsUndeclared = allowsUndeclared;
        Rewriter = new Rewriter(calculus == Calculus.Mucrl ? new TermPool("T", "F") : new TermPool("true", "false"));
        Builtins = new Builtins(Rewriter);
        Checker = new TypeChecker(this);
        foreach (var constructor in Pool.Bool.Constructors)
        {
            _functions[constructor.Name] = [constructor];
        }

        if (calculus == Calculus.Mucrl)
        {
            Rewriter.Booleans.CompareOtherwise = CompareByEq;
        }
    }

    /// <summary>
    /// Whether any name that it lacks is a constructor or a sort, as for a model that declares no data.
    /// </summary>
    public bool AllowsUndeclared { get; }

    public bool HasMultiActions => _calculus == Calculus.Mcrl2;

    public Rewriter Rewriter { get; }

    public TermPool Pool => Rewriter.Pool;

    public Builtins Builtins { get; }

    public TypeChecker Checker { get; }

    public IEnumerable<string> FunctionNames => _functions.Keys;

    /// <summary>For each action's name, the lists of sorts that it is declared with.</summary>
    public Dictionary<string, List<Sort[]>> Actions { get; } = [];

    /// <summary>Heads a multi-action, whose arguments are its actions in order.</summary>
    public Symbol MultiAction { get; } = new("|", Sort.Any, isConstructor: true);

    /// <summary>In a formula, any value.</summary>
    public DataTerm Wildcard => field ??= Pool.Make(new Symbol("*", Sort.Any));

    public List<Symbol> Functions(string name) => _functions.GetValueOrDefault(name) ?? [];

    public Symbol ActionNamed(string name)
    {
        if (!_actionNames.TryGetValue(name, out var symbol))
        {
            symbol = new Symbol(name, Sort.Any, isConstructor: true);
            _actionNames[name] = symbol;
        }

        return symbol;
    }

    /// <summary>Does some work with the rewriter, which no other thread may use meanwhile.</summary>
    public T Exclusively<T>(Budget budget, Func<T> work)
    {
        lock (_rewriterLock)
        {
            Rewriter.Budget = budget;
            return work();
        }
    }

    /// <summary>The label of some actions at once.</summary>
    public DataTerm Label(IEnumerable<DataTerm> actions)
    {
        DataTerm[] sorted = [.. actions];
        Array.Sort(sorted, CompareActions);
        return Pool.Make(MultiAction, sorted);
    }

    /// <summary>Where <see cref="AllowsUndeclared"/> holds, the constructor with a name.</summary>
    public Symbol Undeclared(string name) => ActionNamed(name);

    /// <summary>Adds declarations and their equations.</summary>
    /// <param name="specification">The declarations.</param>
    /// <param name="definitions">
    /// Values from <c>-D</c>. Each replaces the equations of the constant with its name, and is then taken out.
    /// </param>
    /// <param name="diagnostics">Receives the errors.</param>
    public void Declare(
        AlgebraSpecification specification,
        Dictionary<string, DataSyntax> definitions,
        DiagnosticBag diagnostics
    )
    {
        // A sort may be used before its declaration, so all are named before any is resolved.
        foreach (var (name, definition) in specification.Sorts)
        {
            diagnostics.Attempt(() => DeclareSort(name, definition));
        }

        foreach (var (name, _) in specification.Sorts)
        {
            diagnostics.Attempt(() => Resolve(new SortSyntax(name, [])));
        }

        foreach (var constructor in specification.Constructors)
        {
            diagnostics.Attempt(() => AddFunction(constructor.Name, Resolve(constructor.Sort), isConstructor: true));
        }

        foreach (var map in specification.Maps)
        {
            diagnostics.Attempt(() => AddFunction(map.Name, Resolve(map.Sort)));
        }

        List<Symbol> globals = [];
        foreach (var global in specification.Globals)
        {
            diagnostics.Attempt(() => globals.Add(AddGlobal(global, globals)));
        }

        foreach (var (name, sorts) in specification.Actions)
        {
            Actions.TryAdd(name.Text, []);
            diagnostics.Attempt(() => Actions[name.Text].Add([.. sorts.Select(Resolve)]));
        }

        if (diagnostics.HasErrors)
        {
            return;
        }

        new EquationCompiler(this).AddAll(specification, definitions, diagnostics);
        foreach (var global in globals)
        {
            global.Constant = Rewriter.Enumerator.AnyValue(global.Sort);
        }
    }

    /// <summary>The sort that some syntax means. Any new structure in it gets its functions.</summary>
    public Sort Resolve(SortSyntax syntax)
    {
        var sort = Resolve(syntax, alias: null);
        while (_resolving.Count == 0 && _unfinishedStructures.TryDequeue(out var structure))
        {
            foreach (var constructor in structure.Constructors)
            {
                AddStructureConstructor(structure.Sort, constructor);
            }
        }

        return sort;
    }

    private static int CompareActions(DataTerm a, DataTerm b) =>
        a.Head == b.Head ? TermPool.Compare(a, b) : string.CompareOrdinal(a.Head.Name, b.Head.Name);

    private static bool AreAlike(SortSyntax? a, SortSyntax? b)
    {
        static string WithoutSpaces(string text) => text.Replace(" ", "", StringComparison.Ordinal);
        if (a is null || b is null)
        {
            return a == b;
        }

        return a.Name.Text == b.Name.Text
            && WithoutSpaces(a.Text) == WithoutSpaces(b.Text)
            && a.Parts.Count == b.Parts.Count
            && a.Parts.Zip(b.Parts, AreAlike).All(alike => alike);
    }

    /// <summary>In µCRL, two normal forms differ unless the sort's <c>eq</c> says otherwise.</summary>
    private DataTerm CompareByEq(DataTerm a, DataTerm b)
    {
        Sort[] sorts = [a.Head.Sort.Result, b.Head.Sort.Result];
        var equality = Functions("eq").Find(function => function.Domain.SequenceEqual(sorts));
        return Pool.Truth(equality is not null && Rewriter.Call(equality, a, b) == Pool.True);
    }

    private Symbol AddGlobal(TypedName global, List<Symbol> globals)
    {
        var sort = Resolve(global.Sort);
        if (Functions(global.Name.Text).Except(globals).Any(known => known.Sort.Name == sort.Name))
        {
            throw new InputException(
                DiagnosticCode.DuplicateName,
                global.Name.Place,
                $"'{global.Name.Text}' is a function as well as a global"
            );
        }

        return AddFunction(global.Name, sort);
    }

    private void DeclareSort(Token name, SortSyntax? definition)
    {
        bool isBuiltIn =
            name.Text == "Bool" || (_calculus == Calculus.Mcrl2 && name.Text is "Pos" or "Nat" or "Int" or "Real");
        if (isBuiltIn && _calculus == Calculus.Mcrl2)
        {
            throw new InputException(DiagnosticCode.DuplicateName, name.Place, $"the sort '{name.Text}' is built in");
        }

        if (_sorts.ContainsKey(name.Text) || _aliases.ContainsKey(name.Text))
        {
            if (AreAlike(definition, _aliases.GetValueOrDefault(name.Text)))
            {
                return;
            }

            throw new InputException(
                DiagnosticCode.DuplicateName,
                name.Place,
                $"the sort '{name.Text}' is declared twice, in different ways"
            );
        }

        if (definition is null)
        {
            _sorts[name.Text] = isBuiltIn ? Pool.Bool : new Sort(SortKind.Named, name.Text);
        }
        else
        {
            _aliases[name.Text] = definition;
        }
    }

    /// <summary>
    /// The sort that some syntax means. A new structure is named after the alias that it defines, if any.
    /// </summary>
    private Sort Resolve(SortSyntax syntax, string? alias)
    {
        if (syntax.Constructors is not null)
        {
            if (!_sorts.TryGetValue(syntax.Text, out var structure))
            {
                // Its fields wait, as they may name the sort itself.
                structure = new Sort(SortKind.Named, alias ?? syntax.Text);
                _sorts[syntax.Text] = structure;
                _unfinishedStructures.Enqueue((structure, syntax.Constructors));
            }

            return structure;
        }

        if (syntax.Parts.Count == 0)
        {
            return ResolveName(syntax.Name);
        }

        var parts = syntax.Parts.ConvertAll(part => Resolve(part, alias: null));
        if (syntax.Name.Text == "->")
        {
            return Sort.Function(parts[..^1], parts[^1]);
        }

        // FSet and FBag are Set and Bag.
        var container = Enum.Parse<SortKind>(syntax.Name.Text.TrimStart('F'));
        return Sort.Of(container, parts[0]);
    }

    private Sort ResolveName(Token name)
    {
        if (_sorts.TryGetValue(name.Text, out var known))
        {
            return known;
        }

        if (_aliases.TryGetValue(name.Text, out var definition))
        {
            return ResolveAlias(name, definition);
        }

        Sort[] builtIn = [Pool.Bool, Sort.Pos, Sort.Nat, Sort.Int, Sort.Real];
        if (Array.Find(builtIn, sort => sort.Name == name.Text) is { } found)
        {
            return found;
        }

        if (AllowsUndeclared)
        {
            return Sort.Any;
        }

        string? hint = Spelling.Suggest(name.Text, [.. _sorts.Keys, .. _aliases.Keys, "Bool", "Pos", "Nat", "Int"]);
        throw new InputException(DiagnosticCode.UnknownName, name.Place, $"there is no sort '{name.Text}'", hint);
    }

    private Sort ResolveAlias(Token name, SortSyntax definition)
    {
        try
        {
            if (!_resolving.Add(name.Text))
            {
                throw new InputException(
                    DiagnosticCode.Circular,
                    name.Place,
                    $"the sort '{name.Text}' is defined in terms of itself",
                    "only a struct can be recursive"
                );
            }

            var sort = Resolve(definition, alias: name.Text);
            _sorts[name.Text] = sort;
            return sort;
        }
        finally
        {
            _resolving.Remove(name.Text);
        }
    }

    /// <summary>A function that is declared again, with the same sort, is the same function.</summary>
    private Symbol AddFunction(Token name, Sort sort, bool isConstructor = false)
    {
        _functions.TryAdd(name.Text, []);
        if (_functions[name.Text].Find(known => known.Sort.Name == sort.Name) is { } same)
        {
            if (isConstructor && !same.IsConstructor)
            {
                throw new InputException(
                    DiagnosticCode.DuplicateName,
                    name.Place,
                    $"'{name.Text}' is a constructor as well as a projection"
                );
            }

            return same;
        }

        if (isConstructor && (sort.Result.Kind != SortKind.Named || sort.Result == Pool.Bool))
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                name.Place,
                $"the built-in sort {sort.Result} cannot have another constructor",
                "declare it with 'map'"
            );
        }

        Symbol symbol = new(name.Text, sort, isConstructor);
        _functions[name.Text].Add(symbol);
        if (isConstructor)
        {
            sort.Result.Constructors.Add(symbol);
        }

        return symbol;
    }

    /// <summary>
    /// Adds one alternative of a <c>struct</c>: its constructor, its projections and its recogniser.
    /// </summary>
    private void AddStructureConstructor(Sort structure, ConstructorSyntax syntax)
    {
        var fieldSorts = syntax.Fields.ConvertAll(field => Resolve(field.Sort, alias: null));
        var constructor = AddFunction(syntax.Name, Sort.Function(fieldSorts, structure), isConstructor: true);
        foreach (var (index, field) in syntax.Fields.Index())
        {
            if (field.Projection is { } name)
            {
                var projection = AddFunction(name, Sort.Function([structure], fieldSorts[index]));
                EquationCompiler.AddProjection(projection, constructor, index, name.Place);
            }
        }

        if (syntax.Recogniser is not null)
        {
            var recogniser = AddFunction(syntax.Recogniser, Sort.Function([structure], Pool.Bool));
            new EquationCompiler(this).AddRecogniser(recogniser, constructor, syntax.Recogniser.Place);
        }
    }
}
