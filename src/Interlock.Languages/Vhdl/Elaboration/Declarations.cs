using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Lowering;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>A declaration that is worked out anew at each use, with the region whose names it sees.</summary>
internal sealed record ScopedDeclaration<T>(T Declaration, Region Scope);

/// <summary>
/// Enters declarations in their regions: types, objects, aliases, subprograms, attributes and PSL's own.
/// </summary>
internal sealed class Declarations(VhdlElaborator design)
{
    private VhdlEvaluator Evaluator => design.Evaluator;

    /// <summary>Declares the identifiers of an enumeration. A character literal needs no declaration.</summary>
    public static void DeclareLiterals(DataType type, Region scope)
    {
        foreach (var (position, literal) in type.Literals.Index())
        {
            if (literal[0] != '\'')
            {
                bool keepsCase = literal[0] == '\\';
                scope.Overload(keepsCase ? literal : literal.ToLowerInvariant(), Typed.At(type, position));
            }
        }
    }

    /// <summary>An object under the indices that another subtype gives it, as an alias or a parameter does.</summary>
    public static Reference Reindexed(Reference reference, DataType subtype, SourceSpan place)
    {
        var indices = subtype.Kind == TypeKind.Array ? subtype.Extent : null;
        if (
            !subtype.Accepts(reference.Type) || (indices is not null && indices.Length != reference.Type.Extent!.Length)
        )
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                place,
                $"this does not fit the subtype {subtype.Name}"
            );
        }

        return indices is null ? reference : reference with { Type = reference.Type with { Extent = indices } };
    }

    /// <summary>Declares an item.</summary>
    /// <param name="item">The declaration.</param>
    /// <param name="scope">Its region.</param>
    /// <param name="variables">What a variable is there. Where none may stand, this is a constant.</param>
    public void Declare(Item item, Region scope, StorageKind variables)
    {
        switch (item)
        {
            case ObjectDeclaration declaration:
                DeclareObject(declaration, scope, KindOf(declaration, variables));
                break;
            case EnumerationDeclaration declaration:
                DeclareEnumeration(declaration, scope);
                break;
            case IntegerDeclaration declaration:
                scope.Declare(declaration.Name, NumericType(declaration, scope));
                break;
            case ArrayDeclaration declaration:
                scope.Declare(declaration.Name, ArrayType(declaration, scope));
                break;
            case RecordDeclaration declaration:
                scope.Declare(declaration.Name, RecordType(declaration, scope));
                break;
            case SubtypeDeclaration declaration:
                scope.Declare(declaration.Name, Evaluator.Type(declaration.Subtype, scope));
                break;
            case AliasDeclaration alias:
                DeclareAlias(alias, scope);
                break;
            case SubprogramDeclaration declaration:
                DeclareSubprogram(declaration, scope);
                break;
            case InterfaceDeclaration component:
                scope.Set(component.Name.Text, new ScopedDeclaration<InterfaceDeclaration>(component, scope));
                break;
            case ContextClause clause:
                design.Units.Apply(clause, scope);
                break;
            case AttributeSpecification attribute:
                DeclareAttribute(attribute, scope);
                break;
            case ConfigurationSpecification binding:
                Hierarchy.DeclareBinding(binding, scope);
                break;
            case UnsynthesizableDeclaration other:
                scope.Declare(other.Name, new SimulationOnlyName(other.What));
                break;
            case PslDeclaration { Keyword.Text: "endpoint" } endpoint:
                scope.Declare(endpoint.Name, Standard.Truth(design.Assertions.Endpoint(endpoint.Body, scope)));
                break;
            case PslDeclaration declaration:
                scope.Declare(declaration.Name, new ScopedDeclaration<PslDeclaration>(declaration, scope));
                break;
            case DefaultClock clock:
                design.Assertions.RequireClock(clock.Clock, scope);
                break;
            default:
                throw new InputException(DiagnosticCode.Misplaced, item.Place, "this cannot stand here");
        }
    }

    private static StorageKind KindOf(ObjectDeclaration declaration, StorageKind variables) =>
        declaration.Class switch
        {
            "constant" => StorageKind.Constant,
            "signal" => StorageKind.Signal,
            "shared" => StorageKind.Variable,
            _ => variables,
        };

    private static void DeclareEnumeration(EnumerationDeclaration declaration, Region scope)
    {
        var literals = declaration.Literals.ConvertAll(literal => literal.Spelling());
        var enumeration = DataType.Enumeration(TypeKind.Enumeration, declaration.Name.Spelling(), literals);
        scope.Declare(declaration.Name, enumeration);

        // A literal can share its name only with other literals and subprograms. Declaring it reports any other clash.
        if (declaration.Literals.Find(literal => scope.Own(literal.Text) is not (null or Overloads)) is { } taken)
        {
            scope.Declare(taken, enumeration);
        }

        DeclareLiterals(enumeration, scope);
    }

    private DataType NumericType(IntegerDeclaration declaration, Region scope)
    {
        var range = Evaluator.Type(declaration.Range, scope);
        if (range.Kind == TypeKind.Real)
        {
            return range;
        }

        return new DataType(TypeKind.Integer, declaration.Name.Spelling())
        {
            Extent = Evaluator.Range(declaration.Range, scope).Extent,
        };
    }

    /// <summary>Each dimension is an array of the next, so they are built from the last.</summary>
    private DataType ArrayType(ArrayDeclaration declaration, Region scope)
    {
        var type = Evaluator.Type(declaration.Element, scope);
        foreach (var (dimension, index) in declaration.Indices.Index().Reverse())
        {
            var openIndex = index is RangeConstraint { Range: Name { Text: "<>" } } open ? open.Type : null;
            var range = Evaluator.Range(openIndex ?? index, scope);
            var indices = openIndex is null ? range.Extent : null;
            Subtypes.CheckedLength(indices?.Length ?? 0, index.Place);
            type = new DataType(TypeKind.Array, declaration.Name.Spelling())
            {
                Index = range,
                Element = type,
                Extent = indices,
                IsDimension = dimension > 0,
            };
        }

        return type;
    }

    private DataType RecordType(RecordDeclaration declaration, Region scope)
    {
        var fields = declaration.Fields.ConvertAll(field => new RecordField(
            field.Name.Spelling(),
            Evaluator.Type(field.Subtype, scope)
        ));
        return new DataType(TypeKind.Record, declaration.Name.Spelling()) { Fields = fields };
    }

    private void DeclareAlias(AliasDeclaration alias, Region scope)
    {
        object meaning = design.Names.Resolve(alias.Target, scope);
        if (alias.Subtype is not null)
        {
            var target = design.Names.ReferenceTo(meaning, alias.Target, scope);
            scope.Declare(alias.Name, Reindexed(target, Evaluator.Type(alias.Subtype, scope), alias.Target.Place));
        }
        else if (meaning is Overloads overloads)
        {
            foreach (object member in overloads.Members)
            {
                scope.DeclareOverload(alias.Name, member);
            }
        }
        else
        {
            scope.Declare(alias.Name, meaning);
        }
    }

    private void DeclareObject(ObjectDeclaration declaration, Region scope, StorageKind kind)
    {
        var type = Evaluator.Type(declaration.Subtype, scope);
        var initial = declaration.Initial is null ? null : Evaluator.Evaluate(declaration.Initial, type, scope);
        var settledType = type.IsConstrained ? type : initial?.Type ?? type;
        Storage storage = new(kind, scope.Path + declaration.Name.Spelling(), settledType, declaration.Place)
        {
            IsShared = declaration.Class == "shared",
            IsShown = true,
        };
        switch (kind)
        {
            case StorageKind.Constant when declaration.Class != "constant":
                throw new InputException(
                    DiagnosticCode.Misplaced,
                    declaration.Place,
                    "a variable belongs in a process or a subprogram"
                );
            case StorageKind.Constant:
                // A package's body gives a deferred constant its value, which those who use the package then see.
                if (
                    scope.Outer?.Own(declaration.Name.Text) is Storage
                    {
                        Kind: StorageKind.Constant,
                        Value: null
                    } deferred
                )
                {
                    storage = deferred;
                }

                storage.Value = initial;
                storage.Type = initial is Composite ? initial.Type : type;
                break;
            case StorageKind.Local:
                storage.Unassigned = initial ?? ValueGates.Leftmost(StorageAllocator.ConstrainedTypeOf(storage));
                break;
            default:
                design.Storage.Allocate(storage, initial);
                break;
        }

        scope.Declare(declaration.Name, storage);
    }

    /// <summary>A body completes the declaration with the same signature, if there is one.</summary>
    private void DeclareSubprogram(SubprogramDeclaration declaration, Region scope)
    {
        var parameters = declaration.Parameters.ConvertAll(parameter => Evaluator.Type(parameter.Subtype, scope));
        var result = declaration.Result is null ? null : Evaluator.Type(declaration.Result, scope);
        Subprogram subprogram = new(declaration, scope, parameters, result);
        var namesakes = (scope.Find(declaration.Name.Text) as Overloads)?.Members.OfType<Subprogram>();
        var announced = namesakes?.FirstOrDefault(other =>
            other.Declaration.Body is null && other.HasSignatureOf(subprogram)
        );
        if (announced is null)
        {
            scope.DeclareOverload(declaration.Name, subprogram);
            return;
        }

        announced.Declaration = declaration;
        announced.Scope = scope;
    }

    private void DeclareAttribute(AttributeSpecification attribute, Region scope)
    {
        string name = attribute.Attribute.Text;
        foreach (var owner in attribute.Owners)
        {
            // Most attributes are for other tools, and need not make sense here unless the design reads them.
            scope.Set(
                Attributes.KeyOf(owner.Text, name),
                new Lazy<Value>(() => Evaluator.Evaluate(attribute.Value, scope))
            );
            if (
                name is "anyconst" or "anyseq"
                && scope.Find(owner.Text) is Storage signal
                && Evaluator.Condition(attribute.Value, scope) == Literal.True
            )
            {
                MakeFree(signal, isConstant: name == "anyconst", attribute.Place);
            }
        }
    }

    /// <summary>
    /// Two attributes of Yosys make a signal free: <c>anyconst</c> once, and <c>anyseq</c> in each cycle.
    /// </summary>
    private void MakeFree(Storage signal, bool isConstant, SourceSpan place)
    {
        foreach (var cell in signal.Cells)
        {
            cell.Driver = place;
            cell.Visible = isConstant ? cell.Held : design.Gates.AnyBits(cell.Type);
            cell.Next = isConstant ? cell.Held : null;
        }
    }
}
