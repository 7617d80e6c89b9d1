using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>A library. All but the standard ones are the files that were given.</summary>
internal sealed record LibraryName(bool IsStandard);

/// <summary>The design units of all files. A package is elaborated when it is first used, so the files may come in any order.</summary>
internal sealed class DesignLibrary(VhdlElaborator design)
{
    private readonly Packages _standard = new(design);
    private readonly Dictionary<(UnitKind, string, string?), DesignUnit> _units = [];
    private readonly Dictionary<(bool, string), Region?> _packages = [];
    private readonly HashSet<string> _instantiated = [];
    private readonly HashSet<string> _appliedUnits = [];

    public Region Root => field ??= _standard.Root();

    /// <summary>The names of the primary units, which share one library with whatever is generated.</summary>
    public HashSet<string> UnitNames =>
        new(
            _units.Values.Where(unit => unit.Kind != UnitKind.Architecture).Select(unit => unit.Name.Text),
            StringComparer.OrdinalIgnoreCase
        );

    public void Add(SourceText file)
    {
        UnitParser parser = new(new VhdlLexer(file, design.Diagnostics).Scan());
        foreach (var unit in parser.Units())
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

    public DesignUnit Top(string? name, SourceText first)
    {
        var entities = Of(UnitKind.Entity).ToList();
        var candidates = entities.FindAll(entity =>
            name is null
                ? entities.Count == 1 || !_instantiated.Contains(entity.Name.Text)
                : entity.Name.Text.Equals(name, StringComparison.OrdinalIgnoreCase)
        );
        string choices = string.Join(
            ", ",
            (candidates.Count > 0 ? candidates : entities).Take(10).Select(entity => entity.Name.Spelling())
        );
        return candidates is [var only]
            ? only
            : throw new InputException(
                DiagnosticCode.BadCall,
                candidates.FirstOrDefault()?.Name.Place ?? new SourceSpan(first, 0, 0),
                entities.Count == 0 ? "there is no entity in these files"
                    : name is null ? "it is not clear which entity is the whole design"
                    : $"there is no entity '{name}'",
                entities.Count == 0 ? null : $"choose one with --top: {choices}"
            );
    }

    public DesignUnit Entity(Token name) => Find(UnitKind.Entity, name, "entity");

    /// <summary>The named architecture or, as in VHDL, the last one read.</summary>
    public DesignUnit Architecture(DesignUnit entity, string? name, SourceSpan place)
    {
        var all = Of(UnitKind.Architecture)
            .Where(unit => unit.Entity!.Text == entity.Name.Text && (name ?? unit.Name.Text) == unit.Name.Text)
            .ToList();
        if (all.Count > 1)
        {
            design.Diagnostics.Warn(
                DiagnosticCode.DuplicateName,
                place,
                $"'{entity.Name.Spelling()}' has several architectures, and the last is taken: '{all[^1].Name.Spelling()}'",
                $"name one, as in {entity.Name.Spelling()}({all[0].Name.Spelling()})"
            );
        }

        return all.LastOrDefault()
            ?? throw new InputException(
                DiagnosticCode.UnknownName,
                place,
                $"'{entity.Name.Spelling()}' has no architecture{(name is null ? "" : $" '{name}'")} in these files"
            );
    }

    /// <summary>The vunits that are bound to an architecture.</summary>
    public List<DesignUnit> BoundTo(DesignUnit architecture) =>
        [
            .. Of(UnitKind.Verification)
                .Where(unit =>
                    unit.Entity?.Text == architecture.Entity!.Text
                    && (unit.Architecture ?? architecture.Name).Text == architecture.Name.Text
                )
                .Select(unit => Verification(unit.Name)),
        ];

    public DesignUnit Verification(Token name)
    {
        _appliedUnits.Add(name.Text);
        return Find(UnitKind.Verification, name, "vunit");
    }

    public void WarnOfIdleUnits() =>
        Of(UnitKind.Verification)
            .Where(unit => !_appliedUnits.Contains(unit.Name.Text))
            .ToList()
            .ForEach(unit =>
                design.Diagnostics.Warn(
                    DiagnosticCode.Assumption,
                    unit.Name.Place,
                    $"the vunit '{unit.Name.Spelling()}' is bound to nothing in this design, so it is not checked"
                )
            );

    /// <summary>A region that sees what some clauses make visible.</summary>
    public Region ScopeFor(IEnumerable<ContextClause> clauses, string path)
    {
        Region scope = new(Root, path);
        scope.Set("work", new LibraryName(IsStandard: false));
        scope.Set("std", new LibraryName(IsStandard: true));
        clauses.ToList().ForEach(clause => Apply(clause, scope));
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
                unit.Context.ForEach(inner => Apply(inner, scope));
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
                object meaning = design.Names.Resolve(one, scope);
                Region offered = new(null, "");
                offered.Set(one.Field.Text, meaning);
                if (meaning is VhdlType type)
                {
                    Declarer.DeclareLiterals(type, offered);
                }

                scope.Using(clause.Keyword == "context" && meaning is Region several ? several : offered);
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
                    ? _standard.Find(name.Text)
                        ?? throw Keywords.Unsupported(name.Place, $"the package '{name.Spelling()}' is")
                    : design.In(new Flow(design, null), () => Elaborate(name));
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

    private bool NamesEntity(SelectedName unit, Region scope) =>
        _units.ContainsKey((UnitKind.Entity, unit.Field.Text, null))
        && design.Names.Resolve(unit.Prefix, scope) is LibraryName { IsStandard: false };

    /// <summary>Whether a standard package has operators only for its own types. Those are always in sight.</summary>
    private bool HasOnlyOwnOperators(Expression name, Region scope) =>
        design.Names.Resolve(name, scope) is Region { IsStandard: true } package
        && package.Own(VectorArithmetic.KeyFor(Standard.LogicVector)) is null
        && package.Own(VectorArithmetic.KeyFor(Standard.BitVector)) is null;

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
        package.Items.ForEach(item => design.Declarer.Declare(item, scope, StorageKind.Constant));

        // The body may use a package that uses this one.
        _packages[(false, name.Text)] = scope;
        if (_units.GetValueOrDefault((UnitKind.PackageBody, name.Text, null)) is { } body)
        {
            var inner = scope.Inner();
            body.Context.Concat(body.Items)
                .ToList()
                .ForEach(item => design.Declarer.Declare(item, inner, StorageKind.Constant));
        }

        return scope;
    }
}
