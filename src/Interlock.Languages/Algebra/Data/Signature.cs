using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Syntax;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Data;

/// <summary>The declared sorts, functions and actions, and their equations. µCRL's <c>Bool</c>, with <c>T</c> and <c>F</c>, is the built-in one.</summary>
internal sealed class Signature
{
    private readonly Dictionary<string, Sort> _sorts = [];
    private readonly Dictionary<string, SortSyntax> _aliases = [];
    private readonly HashSet<string> _resolving = [];
    private readonly Queue<(Sort Sort, List<ConstructorSyntax> Constructors)> _structures = [];
    private readonly Dictionary<string, List<Symbol>> _functions = [];
    private readonly Dictionary<string, Symbol> _actionNames = [];
    private readonly Calculus _calculus;

    /// <summary>Creates an empty one. If it is loose, any name that it lacks is a constructor or a sort.</summary>
    public Signature(Calculus calculus, bool isLoose = false)
    {
        (_calculus, IsLoose) = (calculus, isLoose);
        Rewriter = new Rewriter(calculus == Calculus.Mucrl ? new TermPool("T", "F") : new TermPool("true", "false"));
        (Builtins, Checker) = (new Builtins(Rewriter), new TypeChecker(this));
        Pool.Bool.Constructors.ForEach(constructor => _functions[constructor.Name] = [constructor]);

        // In µCRL, two normal forms differ unless the sort's "eq" says otherwise.
        Rewriter.Logic.CompareOtherwise =
            calculus != Calculus.Mucrl
                ? null
                : (a, b) =>
                    Pool.Truth(
                        Functions("eq").Find(eq => eq.Domain.SequenceEqual([a.Head.Sort.Result, b.Head.Sort.Result]))
                            is { } equality
                            && Rewriter.Call(equality, a, b) == Pool.True
                    );
    }

    public bool IsLoose { get; }

    public bool HasMultiActions => _calculus == Calculus.Mcrl2;

    /// <summary>Held by whoever uses the rewriter, or anything built on it.</summary>
    private Lock InUse { get; } = new();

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
    public Term Wildcard => field ??= Pool.Make(new Symbol("*", Sort.Any));

    public List<Symbol> Functions(string name) => _functions.GetValueOrDefault(name) ?? [];

    public Symbol ActionNamed(string name) =>
        _actionNames.TryGetValue(name, out var symbol)
            ? symbol
            : _actionNames[name] = new Symbol(name, Sort.Any, isConstructor: true);

    /// <summary>Does some work with the rewriter, which no other thread may use meanwhile.</summary>
    public T Exclusively<T>(Budget budget, Func<T> work)
    {
        lock (InUse)
        {
            Rewriter.Budget = budget;
            return work();
        }
    }

    /// <summary>The label of some actions at once.</summary>
    public Term Label(IEnumerable<Term> actions)
    {
        Term[] sorted = [.. actions];
        Array.Sort(sorted, (a, b) =>
            a.Head == b.Head ? TermPool.Compare(a, b) : string.CompareOrdinal(a.Head.Name, b.Head.Name)
        );
        return Pool.Make(MultiAction, sorted);
    }

    /// <summary>In a loose signature, the constructor with a name.</summary>
    public Symbol Undeclared(string name) => ActionNamed(name);

    /// <summary>Adds declarations. A definition replaces the equations of the constant with its name, and is then taken out.</summary>
    public void Declare(
        AlgebraSpecification specification,
        Dictionary<string, DataSyntax> definitions,
        DiagnosticBag diagnostics
    )
    {
        specification.Sorts.ForEach(sort => diagnostics.Attempt(() => DeclareSort(sort.Name, sort.Definition)));
        specification.Sorts.ForEach(sort => diagnostics.Attempt(() => Resolve(new SortSyntax(sort.Name, []))));
        specification.Constructors.ForEach(declared =>
            diagnostics.Attempt(() => Add(declared.Name, Resolve(declared.Sort), isConstructor: true))
        );
        List<Symbol> globals = [];
        foreach (var map in specification.Maps)
        {
            diagnostics.Attempt(() => Add(map.Name, Resolve(map.Sort)));
        }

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

        var defined = specification.Maps.FindAll(map =>
            definitions.ContainsKey(map.Name.Text) && map.Sort.Name.Text != "->"
        );
        var equations = specification
            .Equations.Where(equation =>
                !defined.Exists(map => map.Name.Text == (equation.Left as DataName)?.Name.Text)
            )
            .Concat(defined.Select(map => new Equation([], null, new DataName(map.Name), definitions[map.Name.Text])));
        equations.ToList().ForEach(equation => diagnostics.Attempt(() => Add(equation)));
        defined.ForEach(map => definitions.Remove(map.Name.Text));
        foreach (var global in globals)
        {
            global.Constant = Rewriter.Enumerator.AnyValue(global.Sort);
        }
    }

    public Sort Resolve(SortSyntax syntax)
    {
        var sort = Resolve(syntax, null);
        while (_resolving.Count == 0 && _structures.TryDequeue(out var structure))
        {
            structure.Constructors.ForEach(constructor => Add(structure.Sort, constructor));
        }

        return sort;
    }

    private static bool AreAlike(SortSyntax? a, SortSyntax? b)
    {
        static string Tight(string text) => text.Replace(" ", "", StringComparison.Ordinal);
        if (a is null || b is null)
        {
            return a == b;
        }

        return a.Name.Text == b.Name.Text
            && Tight(a.Text) == Tight(b.Text)
            && a.Parts.Count == b.Parts.Count
            && a.Parts.Zip(b.Parts, AreAlike).All(alike => alike);
    }

    private Symbol AddGlobal(Declared global, List<Symbol> globals)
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

        return Add(global.Name, sort);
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

        _ = definition is null
            ? _sorts.TryAdd(name.Text, isBuiltIn ? Pool.Bool : new Sort(SortKind.Named, name.Text))
            : _aliases.TryAdd(name.Text, definition);
    }

    private Sort Resolve(SortSyntax syntax, string? alias)
    {
        string name = syntax.Name.Text;
        if (syntax.Constructors is not null && !_sorts.ContainsKey(syntax.Text))
        {
            // Its fields wait, as they may name the sort itself.
            _structures.Enqueue(
                (_sorts[syntax.Text] = new Sort(SortKind.Named, alias ?? syntax.Text), syntax.Constructors)
            );
        }

        if (syntax.Parts.Count > 0)
        {
            var parts = syntax.Parts.ConvertAll(part => Resolve(part, null));
            return name == "->"
                ? Sort.Function(parts[..^1], parts[^1])
                : Sort.Of(Enum.Parse<SortKind>(name.TrimStart('F')), parts[0]);
        }

        if (syntax.Constructors is null && !_sorts.ContainsKey(name) && _aliases.TryGetValue(name, out var definition))
        {
            try
            {
                _sorts[name] = _resolving.Add(name)
                    ? Resolve(definition, name)
                    : throw new InputException(
                        DiagnosticCode.Circular,
                        syntax.Name.Place,
                        $"the sort '{name}' is defined in terms of itself",
                        "only a struct can be recursive"
                    );
            }
            finally
            {
                _resolving.Remove(name);
            }
        }

        return _sorts.GetValueOrDefault(syntax.Constructors is null ? name : syntax.Text)
            ?? Array.Find([Pool.Bool, Sort.Pos, Sort.Nat, Sort.Int, Sort.Real], sort => sort.Name == name)
            ?? (
                IsLoose
                    ? Sort.Any
                    : throw new InputException(
                        DiagnosticCode.UnknownName,
                        syntax.Name.Place,
                        $"there is no sort '{name}'",
                        Spelling.Suggest(name, [.. _sorts.Keys, .. _aliases.Keys, "Bool", "Pos", "Nat", "Int"])
                    )
            );
    }

    /// <summary>A function that is declared again, with the same sort, is the same function.</summary>
    private Symbol Add(Token name, Sort sort, bool isConstructor = false)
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

        _functions[name.Text].Add(new Symbol(name.Text, sort, isConstructor));
        sort.Result.Constructors.AddRange(isConstructor ? [_functions[name.Text][^1]] : []);
        return _functions[name.Text][^1];
    }

    private void Add(Sort sort, ConstructorSyntax syntax)
    {
        var sorts = syntax.Fields.ConvertAll(field => Resolve(field.Sort, null));
        var constructor = Add(syntax.Name, Sort.Function(sorts, sort), isConstructor: true);
        void Define(Token name, Sort result, Func<Expr[], Expr> right)
        {
            var symbol = Add(name, Sort.Function([sort], result));
            Expr[] fields = [.. sorts.Select((own, i) => new VariableExpr(symbol.Frame.SlotFor($"{i}", own)))];
            symbol.Rules.Insert(
                0,
                new RewriteRule([(new CallExpr(constructor, sort, fields), sort)], null, right(fields), name.Place)
            );
            if (name == syntax.Recogniser && symbol.Rules.Count == 1)
            {
                // Only once it is known not to be this constructor.
                Expr other = new VariableExpr(symbol.Frame.SlotFor("other", sort));
                Symbol isBuilt = new("constructed", Sort.Any)
                {
                    Compute = terms => terms[0].Head.IsConstructor ? Pool.True : null,
                };
                symbol.Rules.Add(
                    new RewriteRule(
                        [(other, sort)],
                        new CallExpr(isBuilt, Pool.Bool, other),
                        new LiteralExpr(Pool.False, Pool.Bool),
                        name.Place
                    )
                );
            }
        }

        foreach (var (index, field) in syntax.Fields.Index().Where(field => field.Item.Projection is not null))
        {
            Define(field.Projection!, sorts[index], fields => fields[index]);
        }

        if (syntax.Recogniser is not null)
        {
            Define(syntax.Recogniser, Pool.Bool, _ => new LiteralExpr(Pool.True, Pool.Bool));
        }
    }

    private void Add(Equation equation)
    {
        (Expr Left, Expr Right, DataScope Scope) Check(VariableFrame frame)
        {
            var scope = new DataScope(frame).With(Checker.Slots(equation.Variables, frame));
            var (left, right) = Checker.CheckAlike(equation.Left, equation.Right, scope);
            if (left is CallExpr { Symbol: { IsBuiltIn: true, Name: "head" or "rhead" } end, Operands: [LiteralExpr] })
            {
                // In "head([]) = d", only the right side tells which lists are meant.
                left = Builtins.Apply(end.Name, new LiteralExpr(Pool.Nil, Sort.Of(SortKind.List, right.Sort)))!;
            }

            return (left, right, scope);
        }

        // "a != b" is "!(a == b)", so the equation is about "==".
        if (equation.Left is DataCall { Function: DataName { Name.Text: "!=" } } unequal)
        {
            var equal = new DataCall(unequal.Place, "==", unequal.Arguments);
            equation = equation with { Left = equal, Right = new DataCall(equation.Right.Place, "!", equation.Right) };
        }

        // The function is known only after a first reading, and its frame is needed for the second.
        if (RootOf(Check(new VariableFrame()).Left) is not { } symbol)
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                equation.Left.Place,
                "the left side of an equation must be a function or a constant"
            );
        }

        var (left, right, scope) = Check(symbol.Frame);
        var condition = equation.Condition is null ? null : Checker.Check(equation.Condition, Pool.Bool, scope);
        symbol.Rules.Add(new RewriteRule([.. ArgumentsOf(left)], condition, right, equation.Left.Place));
        if (symbol is { IsBuiltIn: true, Name: "==" } && IsComparedByEquations(left, symbol.Rules[^1]))
        {
            Rewriter.Logic.UserEqualities[left.Operands[0].Sort] = symbol;
        }
    }

    /// <summary>
    /// Whether an equation about <c>==</c> can apply to values of a user's sort, and not just to stuck terms.
    /// </summary>
    private bool IsComparedByEquations(Expr left, RewriteRule rule) =>
        left.Operands[0].Sort is { Kind: SortKind.Named } sort
        && sort != Pool.Bool
        && !rule.Patterns.Any(pattern => pattern is HeadPattern { Head.IsBuiltIn: true });

    private static Symbol? RootOf(Expr left) =>
        left switch
        {
            ControlExpr { Control: LazyOperator.Apply } => RootOf(left.Operands[0]),
            ControlExpr control => control.Symbol,
            _ => (left as CallExpr)?.Symbol,
        };

    /// <summary>
    /// The arguments of a left side in one row, curried ones too, each with the sort that is expected there.
    /// </summary>
    private static IEnumerable<(Expr, Sort)> ArgumentsOf(Expr left)
    {
        if (left is ControlExpr { Control: LazyOperator.Apply })
        {
            return ArgumentsOf(left.Operands[0]).Concat(left.Operands.Skip(1).Zip(left.Operands[0].Sort.Domain));
        }

        var domain = RootOf(left)!.Domain;
        return left.Operands.Select((operand, i) => (operand, domain.ElementAtOrDefault(i) ?? Sort.Any));
    }
}
