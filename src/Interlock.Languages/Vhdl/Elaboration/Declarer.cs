using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>A declaration that is worked out anew at each use, with the region whose names it sees.</summary>
internal sealed record ScopedDeclaration<T>(T Declaration, Region Scope);

/// <summary>Enters declarations in their regions.</summary>
internal sealed class Declarer(VhdlElaborator design)
{
    private const int MostWires = 1 << 22;

    private long _wires;

    /// <summary>All signals and variables of processes, in order, and whether a trace shows them.</summary>
    public List<(Storage Storage, bool IsShown)> Objects { get; } = [];

    public static void DeclareLiterals(VhdlType type, Region scope) =>
        type
            .Literals.Index()
            .Where(literal => literal.Item[0] != '\'')
            .ToList()
            .ForEach(literal =>
                scope.Overload(
                    literal.Item[0] == '\\' ? literal.Item : literal.Item.ToLowerInvariant(),
                    Typed.At(type, literal.Index)
                )
            );

    /// <summary>An object under the indices that another subtype gives it.</summary>
    public static Reference Renamed(Reference reference, VhdlType type, SourceSpan place) =>
        !type.Accepts(reference.Type)
        || (type is { Kind: TypeKind.Array, Extent.Length: var length } && length != reference.Type.Extent!.Length)
            ? throw new InputException(DiagnosticCode.TypeMismatch, place, $"this does not fit the subtype {type.Name}")
        : type is { Kind: TypeKind.Array, Extent: not null }
            ? reference with
            {
                Type = reference.Type with { Extent = type.Extent },
            }
        : reference;

    /// <summary>Declares an item, where a variable is of the given kind.</summary>
    public void Declare(Item item, Region scope, StorageKind variables)
    {
        var evaluator = design.Evaluator;
        switch (item)
        {
            case ObjectDeclaration declaration:
                DeclareObject(
                    declaration,
                    scope,
                    declaration.Class switch
                    {
                        "constant" => StorageKind.Constant,
                        "signal" => StorageKind.Signal,
                        "shared" => StorageKind.Variable,
                        _ => variables,
                    }
                );
                break;
            case EnumerationDeclaration declaration:
                var enumeration = VhdlType.Enumeration(
                    TypeKind.Enumeration,
                    declaration.Name.Spelling(),
                    declaration.Literals.ConvertAll(literal => literal.Spelling())
                );
                scope.Declare(declaration.Name, enumeration);
                declaration
                    .Literals.FindAll(literal => scope.Own(literal.Text) is not (null or Overloads))
                    .ForEach(taken => scope.Declare(taken, enumeration));
                DeclareLiterals(enumeration, scope);
                break;
            case IntegerDeclaration declaration:
                scope.Declare(
                    declaration.Name,
                    evaluator.Type(declaration.Range, scope) is var range && range.Kind == TypeKind.Real
                        ? range
                        : new VhdlType(TypeKind.Integer, declaration.Name.Spelling())
                        {
                            Extent = evaluator.Range(declaration.Range, scope).Extent,
                        }
                );
                break;
            case ArrayDeclaration declaration:
                scope.Declare(
                    declaration.Name,
                    declaration
                        .Indices.Index()
                        .Reverse()
                        .Aggregate(evaluator.Type(declaration.Element, scope), (element, index) =>
                            ArrayOf(element, index.Item, scope) with
                            {
                                Name = declaration.Name.Spelling(),
                                IsDimension = index.Index > 0,
                            }
                        )
                );
                break;
            case RecordDeclaration declaration:
                scope.Declare(
                    declaration.Name,
                    new VhdlType(TypeKind.Record, declaration.Name.Spelling())
                    {
                        Fields = declaration.Fields.ConvertAll(own =>
                            (own.Name.Spelling(), evaluator.Type(own.Subtype, scope))
                        ),
                    }
                );
                break;
            case SubtypeDeclaration declaration:
                scope.Declare(declaration.Name, evaluator.Type(declaration.Subtype, scope));
                break;
            case AliasDeclaration alias:
                object meaning = design.Names.Resolve(alias.Target, scope);
                if (
                    alias.Subtype is null
                    && meaning is Overloads overloads
                    && overloads.Members.TrueForAll(member => scope.Overload(alias.Name.Text, member))
                )
                {
                    break;
                }

                scope.Declare(
                    alias.Name,
                    alias.Subtype is null
                        ? meaning
                        : Renamed(
                            design.Names.ReferenceTo(meaning, alias.Target, scope),
                            evaluator.Type(alias.Subtype, scope),
                            alias.Target.Place
                        )
                );
                break;
            case SubprogramDeclaration declaration:
                DeclareSubprogram(declaration, scope);
                break;
            case InterfaceDeclaration component:
                scope.Set(component.Name.Text, new ScopedDeclaration<InterfaceDeclaration>(component, scope));
                break;
            case ContextClause clause:
                design.Catalogue.Apply(clause, scope);
                break;
            case AttributeValue attribute:
                attribute.Owners.ForEach(owner => SetAttribute(attribute, owner.Text, scope));
                break;
            case ConfigurationSpecification binding:
                binding.Labels.ForEach(label =>
                    scope.Set(
                        Hierarchy.KeyOfBinding(label.Text, UnitParser.NamesIn(binding.Component).Entity.Text),
                        binding
                    )
                );
                break;
            case Unsynthesizable other:
                scope.Declare(other.Name, new SimulationOnlyName(other.What));
                break;
            case PslDeclaration declaration:
                scope.Declare(
                    declaration.Name,
                    declaration.Keyword.Text == "endpoint"
                        ? Standard.Truth(design.Claims.Endpoint(declaration.Body, scope))
                        : new ScopedDeclaration<PslDeclaration>(declaration, scope)
                );
                break;
            case DefaultClock clock:
                design.Claims.RequireClock(clock.Clock, scope);
                break;
            default:
                throw new InputException(DiagnosticCode.Misplaced, item.Place, "this cannot stand here");
        }
    }

    /// <summary>Makes a signal or a process's variable, with a cell for each scalar.</summary>
    public Storage NewStorage(Storage storage, Typed? initial, bool isShown)
    {
        (Typed Blank, Typed? Wires) Build(VhdlType type, string name, Typed? start)
        {
            if (!type.IsScalar)
            {
                var parts = type
                    .Parts.Select((part, i) => Build(part, name + type.PartName(i), (start as Composite)?.Items[i]))
                    .ToList();
                return (
                    new Composite(type, [.. parts.Select(part => part.Blank)]),
                    storage.Kind == StorageKind.Signal
                        ? new Composite(type, [.. parts.Select(part => part.Wires!)])
                        : null
                );
            }

            if (type.Kind == TypeKind.Real || (_wires += type.Width + 1) > MostWires)
            {
                throw type.Kind == TypeKind.Real
                    ? Keywords.Unsupported(storage.Place, "a real number in hardware is")
                    : new InputException(
                        DiagnosticCode.TooLarge,
                        storage.Place,
                        $"the design has more than {MostWires:N0} bits of signals"
                    );
            }

            Cell cell = new(
                storage,
                name,
                type,
                start is null or Bit { IsUnknown: true } ? null : design.Gates.BitsOf(start, type)
            );
            storage.Cells.Add(cell);
            cell.Held =
                cell.Initial?.All(bit => bit.IsConstant) != false
                    ? design.Wiring.HeldBy(cell)
                    : throw Keywords.Unsupported(storage.Place, "an initial value that depends on a signal is");
            return (
                new Stored(cell, cell.Held, Literal.False),
                storage.Kind == StorageKind.Signal ? Gates.FromBits(type, design.Wiring.ShownBy(cell)) : null
            );
        }

        (storage.Blank, storage.Value) = Build(Constrained(storage), storage.Name, initial);
        Objects.Add((storage, isShown));
        return storage;
    }

    private static VhdlType Constrained(Storage storage) =>
        storage.Type.IsConstrained
            ? storage.Type
            : throw new InputException(
                DiagnosticCode.TypeMismatch,
                storage.Place,
                $"'{storage.Name}' needs a range for its array"
            );

    private VhdlType ArrayOf(VhdlType element, Expression index, Region scope)
    {
        var (isOpen, range) = index is RangeConstraint { Range: Name { Text: "<>" } } open
            ? (true, design.Evaluator.Range(open.Type, scope))
            : (false, design.Evaluator.Range(index, scope));
        Typing.Length(isOpen ? 0 : range.Extent!.Length, index.Place);
        return new VhdlType(TypeKind.Array, "")
        {
            Index = range,
            Element = element,
            Extent = isOpen ? null : range.Extent,
        };
    }

    private void DeclareObject(ObjectDeclaration declaration, Region scope, StorageKind kind)
    {
        var type = design.Evaluator.Type(declaration.Subtype, scope);
        var initial = declaration.Initial is null ? null : design.Evaluator.Evaluate(declaration.Initial, type, scope);
        Storage storage = new(
            kind,
            scope.Path + declaration.Name.Spelling(),
            type.IsConstrained ? type : initial?.Type ?? type,
            declaration.Place
        )
        {
            IsShared = declaration.Class == "shared",
        };
        if (
            kind == StorageKind.Constant
            && scope.Outer?.Own(declaration.Name.Text) is Storage { Kind: StorageKind.Constant, Value: null } deferred
        )
        {
            storage = deferred;
        }

        switch (kind)
        {
            case StorageKind.Constant when declaration.Class == "constant":
                (storage.Value, storage.Type) = (initial, initial is Composite ? initial.Type : type);
                break;
            case StorageKind.Constant:
                throw new InputException(
                    DiagnosticCode.Misplaced,
                    declaration.Place,
                    "a variable belongs in a process or a subprogram"
                );
            case StorageKind.Local:
                storage.Blank = initial ?? Gates.Leftmost(Constrained(storage));
                break;
            default:
                NewStorage(storage, initial, isShown: true);
                break;
        }

        scope.Declare(declaration.Name, storage);
    }

    private void DeclareSubprogram(SubprogramDeclaration declaration, Region scope)
    {
        Subprogram own = new(
            declaration,
            scope,
            declaration.Parameters.ConvertAll(parameter => design.Evaluator.Type(parameter.Subtype, scope)),
            declaration.Result is null ? null : design.Evaluator.Type(declaration.Result, scope)
        );
        bool IsAnnounced(Subprogram other) =>
            other.Declaration.Body is null
            && other
                .Parameters.Select(type => type.Identity)
                .SequenceEqual(own.Parameters.Select(type => type.Identity))
            && other.Result?.Identity == own.Result?.Identity;
        if (
            (scope.Find(declaration.Name.Text) as Overloads)
                ?.Members.OfType<Subprogram>()
                .FirstOrDefault(IsAnnounced) is
            { } announced
        )
        {
            (announced.Declaration, announced.Scope) = (declaration, scope);
        }
        else if (!scope.Overload(declaration.Name.Text, own))
        {
            scope.Declare(declaration.Name, own);
        }
    }

    /// <summary>Two attributes of Yosys make a signal free: <c>anyconst</c> once, and <c>anyseq</c> in each cycle.</summary>
    private void SetAttribute(AttributeValue attribute, string owner, Region scope)
    {
        scope.Set(
            Attributes.KeyOf(owner, attribute.Attribute.Text),
            new Lazy<Value>(() => design.Evaluator.Evaluate(attribute.Value, scope))
        );
        if (
            attribute.Attribute.Text is "anyconst" or "anyseq"
            && scope.Find(owner) is Storage signal
            && design.Evaluator.Condition(attribute.Value, scope) == Literal.True
        )
        {
            foreach (var cell in signal.Cells)
            {
                cell.Driver = attribute.Place;
                (cell.Visible, cell.Next) =
                    attribute.Attribute.Text == "anyconst"
                        ? (cell.Held, cell.Held)
                        : (design.Gates.BitsOf(design.Gates.Any(cell.Type), cell.Type), null);
            }
        }
    }
}
