using Interlock.Core.Control;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>A library. All but the standard ones are the files that were given.</summary>
internal sealed record LibraryName(bool IsStandard);

/// <summary>
/// The design units of all files, and the clauses that make them visible. A package is elaborated when it is first
/// used, so the files may come in any order.
/// </summary>
internal sealed class DesignLibrary(VhdlElaborator design)
{
    private const int MostEntitiesNamed = 10;

    private readonly Packages _standard = new(design);
    private readonly Dictionary<(UnitKind Kind, string Name, string? OfEntity), DesignUnit> _units = [];

    /// <summary>Null while a package is being elaborated.</summary>
    private readonly Dictionary<(bool IsStandard, string Name), Region?> _packages = [];
    private readonly HashSet<string> _instantiated = [];
    private readonly HashSet<string> _appliedUnits = [];

    /// <summary>What every unit sees with no clause.</summary>
    public Region Root => field ??= _standard.Root();

    /// <summary>The names of the primary units, which share one library with whatever is generated.</summary>
    public HashSet<string> UnitNames =>
        new(
            _units.Values.Where(unit => unit.Kind != UnitKind.Architecture).Select(unit => unit.Name.Text),
            StringComparer.OrdinalIgnoreCase
        );

    public void Add(SourceText file)
    {
        DesignUnitParser parser = new(new VhdlLexer(file, design.Diagnostics).Scan());
        foreach (var unit in parser.ParseUnits())
        {
            var key = (unit.Kind, unit.Name.Text, unit.Kind == UnitKind.Architecture ? unit.Entity!.Text : null);
            if (!_units.TryAdd(key, unit))
            {
                design.Diagnostics.Error(
                    DiagnosticCode.DuplicateName,
                    unit.Name.Place,
                    $"'{unit.Name.Spelling()}' is declared twice: here, and at {_units[key].Name.Place.Location}"
                );
            }
        }

        _instantiated.UnionWith(parser.Instantiated);
    }

    /// <summary>
    /// The named entity, or else the one that nothing instantiates. An error with no other place is put in a file.
    /// </summary>
    public DesignUnit Top(string? name, SourceText firstFile)
    {
        var entities = Of(UnitKind.Entity).ToList();
        if (entities.Count == 0)
        {
            throw new InputException(
                DiagnosticCode.BadCall,
                new SourceSpan(firstFile, 0, 0),
                "there is no entity in these files"
            );
        }

        var candidates = name is null
            ? entities.FindAll(entity => entities.Count == 1 || !_instantiated.Contains(entity.Name.Text))
            : entities.FindAll(entity => entity.Name.Text.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (candidates.Count > 1)
        {
            candidates.RemoveAll(IsForOlderHosts);
        }

        if (candidates is [var only])
        {
            return only;
        }

        var offered = (candidates.Count > 0 ? candidates : entities).Take(MostEntitiesNamed);
        throw new InputException(
            DiagnosticCode.BadCall,
            candidates.FirstOrDefault()?.Name.Place ?? new SourceSpan(firstFile, 0, 0),
            name is null ? "it is not clear which entity is the whole design" : $"there is no entity '{name}'",
            $"choose one with --top: {string.Join(", ", offered.Select(entity => entity.Name.Spelling()))}"
        );
    }

    public DesignUnit Entity(Token name) => Find(UnitKind.Entity, name, "entity");

    /// <summary>The named architecture or, as in VHDL, the last one read.</summary>
    public DesignUnit Architecture(DesignUnit entity, string? name, SourceSpan place)
    {
        string entityName = entity.Name.Spelling();
        var candidates = Of(UnitKind.Architecture)
            .Where(unit => unit.Entity!.Text == entity.Name.Text && (name is null || name == unit.Name.Text))
            .ToList();
        if (candidates.Count == 0)
        {
            string wanted = name is null ? "architecture" : $"architecture '{name}'";
            throw new InputException(
                DiagnosticCode.UnknownName,
                place,
                $"'{entityName}' has no {wanted} in these files"
            );
        }

        if (candidates.Count > 1)
        {
            string message =
                $"'{entityName}' has several architectures, and the last is taken: '{candidates[^1].Name.Spelling()}'";
            string hint = $"name one, as in {entityName}({candidates[0].Name.Spelling()})";
            design.Diagnostics.Warn(DiagnosticCode.DuplicateName, place, message, hint);
        }

        return candidates[^1];
    }

    /// <summary>The vunits that are bound to an architecture. They now count as used.</summary>
    public List<DesignUnit> BoundTo(DesignUnit architecture)
    {
        bool IsBound(DesignUnit unit) =>
            unit.Entity?.Text == architecture.Entity!.Text
            && (unit.Architecture is null || unit.Architecture.Text == architecture.Name.Text);
        return [.. Of(UnitKind.Verification).Where(IsBound).Select(unit => UseVerificationUnit(unit.Name))];
    }

    public DesignUnit UseVerificationUnit(Token name)
    {
        _appliedUnits.Add(name.Text);
        return Find(UnitKind.Verification, name, "vunit");
    }

    public void WarnOfUnboundUnits()
    {
        foreach (var unit in Of(UnitKind.Verification).Where(unit => !_appliedUnits.Contains(unit.Name.Text)))
        {
            string message =
                $"the vunit '{unit.Name.Spelling()}' is bound to nothing in this design, so it is not checked";
            design.Diagnostics.Warn(DiagnosticCode.Assumption, unit.Name.Place, message);
        }
    }

    /// <summary>A region that sees what some clauses make visible.</summary>
    public Region ScopeFor(IEnumerable<ContextClause> clauses, string path)
    {
        Region scope = new(Root, path);
        scope.Set("work", new LibraryName(IsStandard: false));
        scope.Set("std", new LibraryName(IsStandard: true));
        foreach (var clause in clauses)
        {
            Apply(clause, scope);
        }

        return scope;
    }

    public void Apply(ContextClause clause, Region scope)
    {
        switch (clause)
        {
            case { Keyword: "library", Target: Name library }:
                scope.Set(library.Text, new LibraryName(library.Text is "ieee" or "std"));
                break;
            case { Keyword: "context", Target: SelectedName context }
                when _units.GetValueOrDefault((UnitKind.Context, context.Field.Text, null)) is { } unit:
                InputException.ThrowIfTooDeep(clause.Place);
                foreach (var inner in unit.Context)
                {
                    Apply(inner, scope);
                }

                break;
            case { Target: SelectedName { Field.Text: "all" } all }:
                UseAll(all.Prefix, scope);
                break;
            case { Target: SelectedName { Field.Text: ['"', ..] } symbol }
                when HasOnlyOwnOperators(symbol.Prefix, scope):
                break;
            case { Keyword: "use", Target: SelectedName unit } when NamesEntity(unit, scope):
                // An instance finds its entity by the name alone.
                break;
            case { Target: SelectedName one }:
                UseOne(one, isContext: clause.Keyword == "context", scope);
                break;
            default:
                throw new InputException(DiagnosticCode.Syntax, clause.Place, "expected a name such as work.types.all");
        }
    }

    public Region Package(LibraryName library, Token name)
    {
        var key = (library.IsStandard, name.Text);
        if (_packages.TryAdd(key, null))
        {
            try
            {
                _packages[key] = library.IsStandard
                    ? StandardPackage(name)
                    : design.Executions.InConstant(() => Elaborate(name));
            }
            catch (InputException)
            {
                _packages.Remove(key);
                throw;
            }
        }

        return _packages[key]
            ?? throw new InputException(
                DiagnosticCode.Circular,
                name.Place,
                $"the package '{name.Spelling()}' needs itself"
            );
    }

    private static bool IsForOlderHosts(DesignUnit entity)
    {
        var place = entity.Name.Place;
        return place.Source.Content.AsSpan(0, place.Start).EndsWith($"{CodeMarks.FormatOneEntity}\nentity ");
    }

    /// <summary>The units of a library need no clause here, so only a package has anything to offer.</summary>
    private void UseAll(Expression prefix, Region scope)
    {
        object meaning = design.Names.Resolve(prefix, scope);
        if (meaning is Region package)
        {
            scope.Using(package);
        }
        else if (meaning is not LibraryName)
        {
            throw new InputException(DiagnosticCode.TypeMismatch, prefix.Place, $"{prefix.Place.Quoted} is no package");
        }
    }

    /// <summary>
    /// Makes one declaration of a package visible, and with a type its literals; or all of a standard context.
    /// </summary>
    private void UseOne(SelectedName name, bool isContext, Region scope)
    {
        object meaning = design.Names.Resolve(name, scope);
        if (isContext && meaning is Region packages)
        {
            scope.Using(packages);
            return;
        }

        Region offered = new(null, "");
        offered.Set(name.Field.Text, meaning);
        if (meaning is DataType type)
        {
            Declarations.DeclareLiterals(type, offered);
        }

        scope.Using(offered);
    }

    private bool NamesEntity(SelectedName unit, Region scope) =>
        _units.ContainsKey((UnitKind.Entity, unit.Field.Text, null))
        && design.Names.Resolve(unit.Prefix, scope) is LibraryName { IsStandard: false };

    /// <summary>Whether a standard package has operators only for its own types. Those are always in sight.</summary>
    private bool HasOnlyOwnOperators(Expression name, Region scope) =>
        design.Names.Resolve(name, scope) is Region { IsStandard: true } package
        && package.Own(VectorArithmetic.KeyFor(Standard.LogicVector)) is null
        && package.Own(VectorArithmetic.KeyFor(Standard.BitVector)) is null;

    private Region StandardPackage(Token name) =>
        _standard.Find(name.Text) ?? throw VhdlKeywords.Unsupported(name.Place, $"the package '{name.Spelling()}' is");

    private void DeclareAll(IEnumerable<Item> items, Region scope)
    {
        foreach (var item in items)
        {
            design.Declarations.Declare(item, scope, StorageKind.Constant);
        }
    }

    private IEnumerable<DesignUnit> Of(UnitKind kind) => _units.Values.Where(unit => unit.Kind == kind);

    private DesignUnit Find(UnitKind kind, Token name, string what) =>
        _units.GetValueOrDefault((kind, name.Text, null))
        ?? throw new InputException(
            DiagnosticCode.UnknownName,
            name.Place,
            $"there is no {what} '{name.Spelling()}' in these files",
            Spelling.Suggest(name.Text, Of(kind).Select(unit => unit.Name.Text)) ?? "add the file that has it"
        );

    private Region Elaborate(Token name)
    {
        var package = Find(UnitKind.Package, name, "package");
        var scope = ScopeFor(package.Context, "").Inner(package.Name.Spelling());
        scope.Outer!.Set(name.Text, scope);
        DeclareAll(package.Items, scope);

        // The body may use a package that uses this one.
        _packages[(false, name.Text)] = scope;
        if (_units.GetValueOrDefault((UnitKind.PackageBody, name.Text, null)) is { } body)
        {
            DeclareAll([.. body.Context, .. body.Items], scope.Inner());
        }

        return scope;
    }
}
