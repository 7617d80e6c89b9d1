using Interlock.Core.Text;
using Interlock.Languages.Cif.Syntax;

namespace Interlock.Languages.Cif.Binding;

/// <summary>
/// Builds the tree of components, and resolves names in it. CIF has no order of declaration, so an instance is made
/// when it is first needed. A parameter that is no value resolves to its argument.
/// </summary>
internal sealed class CifNames
{
    /// <summary>Definitions that instantiate one another several times multiply quickly.</summary>
    private const int MostComponents = 200_000;

    private readonly Dictionary<DeclaredSymbol, CifScope> _instances = [];

    /// <summary>The instances and the parameters that are being worked out, to catch a circle.</summary>
    private readonly HashSet<CifSymbol> _underWay = [];
    private int _componentCount;

    public static InputException Mismatch(CifExpression written, CifSymbol found, string wanted) =>
        new(
            DiagnosticCode.TypeMismatch,
            written.Place,
            $"{written.Place.Quoted} is {found.Description}, but {wanted} is needed here"
        );

    public CifScope Declare(string path, ComponentDeclaration syntax, CifScope? outer)
    {
        InputException.ThrowIfTooDeep(syntax.Name.Place);
        _componentCount++;
        if (_componentCount > MostComponents)
        {
            throw new InputException(
                DiagnosticCode.TooLarge,
                syntax.Name.Place,
                $"the model has more than {MostComponents:N0} components"
            );
        }

        CifScope scope = new(path, syntax, outer);
        foreach (var declaration in syntax.Body)
        {
            DeclareIn(scope, declaration);
        }

        foreach (var (index, location) in (syntax.Locations ?? []).Index())
        {
            if (location.Name is { } name)
            {
                Add(scope, name, new LocationSymbol(scope, index));
            }
            else if (syntax.Locations!.Count > 1)
            {
                throw new InputException(
                    DiagnosticCode.Syntax,
                    location.Place,
                    "a location needs a name, unless it is its automaton's only one"
                );
            }
        }

        return scope;
    }

    /// <summary>A component and all those in it, in the order of the text.</summary>
    public List<CifScope> ComponentsIn(CifScope root)
    {
        List<CifScope> components = [];
        HashSet<ComponentDeclaration> enclosing = new(ReferenceEqualityComparer.Instance);
        Visit(root);
        return components;

        void Visit(CifScope scope)
        {
            var name = scope.Syntax.Name;
            InputException.ThrowIfTooDeep(name.Place);
            if (!enclosing.Add(scope.Syntax))
            {
                throw new InputException(
                    DiagnosticCode.Circular,
                    name.Place,
                    $"the definition '{name.Text}' instantiates itself"
                );
            }

            components.Add(scope);
            foreach (var member in scope.Members.Values)
            {
                // A parameter is resolved here only so that a wrong argument is found.
                if (Follow(member) is CifScope inner && member is not ParameterSymbol)
                {
                    Visit(inner);
                }
            }

            enclosing.Remove(scope.Syntax);
        }
    }

    public CifSymbol Resolve(CifName name, CifScope scope)
    {
        string[] parts = name.Text.TrimStart('.', '^').Split('.');
        var start = name.Text[0] switch
        {
            '.' => scope.Root,
            '^' => scope.Specification,
            _ => Enclosing(scope).FirstOrDefault(outer => outer.Members.ContainsKey(parts[0])),
        };
        if (start is null)
        {
            var visible = Enclosing(scope).SelectMany(outer => outer.Members.Keys);
            throw new InputException(
                DiagnosticCode.UnknownName,
                name.Place,
                $"'{parts[0]}' is not declared",
                OwnerOf(parts[0], scope.Specification) is { } owner
                    ? $"did you mean '{owner.PathOf(name.Text)}'?"
                    : Spelling.Suggest(parts[0], visible)
            );
        }

        CifSymbol symbol = start;
        foreach (string part in parts)
        {
            symbol = Follow(MemberOf(symbol, part, name));
        }

        return symbol;
    }

    /// <summary>Resolves a name that must have one kind of declaration.</summary>
    public DeclaredSymbol Resolve<T>(CifName name, CifScope scope, string wanted)
        where T : CifDeclaration
    {
        var symbol = Resolve(name, scope);
        if (symbol is not DeclaredSymbol { Declaration: T } declared)
        {
            throw Mismatch(name, symbol, wanted);
        }

        return declared;
    }

    private static IEnumerable<CifScope> Enclosing(CifScope innermost)
    {
        for (var scope = innermost; scope is not null; scope = scope.Outer)
        {
            yield return scope;
        }
    }

    /// <summary>The first component that has a member of some name, among those that exist so far.</summary>
    private CifScope? OwnerOf(string member, CifScope scope)
    {
        var inner = scope.Members.Values.Select(symbol =>
            symbol as CifScope ?? (symbol is DeclaredSymbol instance ? _instances.GetValueOrDefault(instance) : null)
        );
        return scope.Members.ContainsKey(member)
            ? scope
            : inner
                .OfType<CifScope>()
                .Select(component => OwnerOf(member, component))
                .FirstOrDefault(owner => owner is not null);
    }

    private static CifSymbol MemberOf(CifSymbol owner, string member, CifName name)
    {
        if (owner is not CifScope scope)
        {
            throw new InputException(
                DiagnosticCode.UnknownName,
                name.Place,
                $"'{member}' is looked for in {owner.Description}, which has no members"
            );
        }

        if (!scope.Members.TryGetValue(member, out var symbol))
        {
            string where = scope.Path.Length == 0 ? "the specification" : $"'{scope.Path}'";
            throw new InputException(
                DiagnosticCode.UnknownName,
                name.Place,
                $"{where} has no '{member}'",
                Spelling.Suggest(member, scope.Members.Keys)
            );
        }

        return symbol;
    }

    private static void Add(CifScope scope, CifName name, CifSymbol symbol)
    {
        if (!scope.Members.TryAdd(name.Text, symbol))
        {
            string message =
                $"'{scope.PathOf(name.Text)}' is declared twice: it is already {scope.Members[name.Text].Description}";
            throw new InputException(DiagnosticCode.DuplicateName, name.Place, message);
        }
    }

    private static CifName? NameOf(CifDeclaration declaration) =>
        declaration switch
        {
            ComponentDeclaration component => component.Name,
            InstanceDeclaration instance => instance.Name,
            TypeDeclaration type => type.Name,
            EnumDeclaration enumeration => enumeration.Name,
            EventDeclaration declared => declared.Name,
            ValueDeclaration value => value.Name,
            VariableDeclaration variable => variable.Name,
            FunctionDeclaration function => function.Name,
            InvariantDeclaration invariant => invariant.Name,
            _ => null,
        };

    private void DeclareIn(CifScope scope, CifDeclaration declaration)
    {
        if (NameOf(declaration) is not { } name)
        {
            return;
        }

        if (declaration is ComponentDeclaration { Parameters: null } component)
        {
            Add(scope, name, Declare(scope.PathOf(name.Text), component, scope));
            return;
        }

        DeclaredSymbol symbol = new(name, declaration, scope);
        Add(scope, name, symbol);
        foreach (var (position, literal) in ((declaration as EnumDeclaration)?.Literals ?? []).Index())
        {
            Add(scope, literal, new EnumLiteralSymbol(symbol, position));
        }
    }

    /// <summary>What a member stands for: an instance's component, a parameter's argument, or else itself.</summary>
    private CifSymbol Follow(CifSymbol member)
    {
        switch (member)
        {
            case DeclaredSymbol { Declaration: InstanceDeclaration syntax } instance:
                if (!_instances.TryGetValue(instance, out var scope))
                {
                    scope = Once(instance, instance.Place, () => Instantiate(instance, syntax));
                    _instances[instance] = scope;
                }

                return scope;
            case ParameterSymbol { Syntax.Kind: not ParameterKind.Algebraic } parameter:
                return Once(parameter, parameter.Argument.Place, () => ArgumentOf(parameter));
            default:
                return member;
        }
    }

    private T Once<T>(CifSymbol symbol, SourceSpan place, Func<T> work)
    {
        InputException.ThrowIfTooDeep(place);
        if (!_underWay.Add(symbol))
        {
            throw new InputException(DiagnosticCode.Circular, place, $"{place.Quoted} is defined in terms of itself");
        }

        try
        {
            return work();
        }
        finally
        {
            _underWay.Remove(symbol);
        }
    }

    private CifScope Instantiate(DeclaredSymbol instance, InstanceDeclaration syntax)
    {
        var found = Resolve<ComponentDeclaration>(syntax.Definition, instance.Scope, "a definition");
        var definition = (ComponentDeclaration)found.Declaration;
        var parameters = definition.Parameters!;
        if (parameters.Count != syntax.Arguments.Count)
        {
            string message =
                $"'{found.Path}' takes {parameters.Count} argument(s), but is given {syntax.Arguments.Count}";
            throw new InputException(DiagnosticCode.TypeMismatch, syntax.Definition.Place, message);
        }

        var scope = Declare(instance.Path, definition, found.Scope);
        foreach (var (parameter, argument) in parameters.Zip(syntax.Arguments))
        {
            Add(scope, parameter.Name, new ParameterSymbol(parameter, scope, argument, instance.Scope));
        }

        return scope;
    }

    private CifSymbol ArgumentOf(ParameterSymbol parameter)
    {
        var syntax = parameter.Syntax;
        string wanted = syntax switch
        {
            { Kind: ParameterKind.Location } => "a location",
            { Kind: ParameterKind.Component } => $"an instance of {syntax.Type!.Place.Quoted}",
            { IsControllable: bool isControllable } => isControllable
                ? "a controllable event"
                : "an uncontrollable event",
            _ => "an event",
        };
        if (parameter.Argument is not CifName name)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                parameter.Argument.Place,
                $"the name of {wanted} is needed here"
            );
        }

        var argument = Resolve(name, parameter.Caller);
        bool fits = argument switch
        {
            LocationSymbol => syntax.Kind == ParameterKind.Location,
            DeclaredSymbol { Declaration: EventDeclaration given } => syntax.Kind == ParameterKind.Event
                && (syntax.IsControllable ?? given.IsControllable) == given.IsControllable,
            CifScope component when syntax is { Kind: ParameterKind.Component, Type.Name: { } definition } =>
                ReferenceEquals(
                    component.Syntax,
                    Resolve<ComponentDeclaration>(definition, parameter.Instance.Outer!, "a definition").Declaration
                ),
            _ => false,
        };
        if (!fits)
        {
            throw Mismatch(name, argument, wanted);
        }

        return argument;
    }
}
