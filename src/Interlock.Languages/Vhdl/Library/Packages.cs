using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Library;

/// <summary>
/// The packages of the <c>std</c> and <c>ieee</c> libraries. Each declares all the names that its standard does; those
/// that only a simulation can have are errors where they are used. Their operators are in <see cref="VhdlOperators"/>.
/// </summary>
internal sealed class Packages(VhdlElaborator design)
{
    /// <summary>A name that no design can have. Where it is visible, arithmetic may give a plain vector.</summary>
    public const string LooseResults = "loose results";

    private const string VectorTextIo =
        "read write bread bwrite oread owrite hread hwrite "
        + "binary_read binary_write octal_read octal_write hex_read hex_write";

    private const string TextIo =
        "line text side width left right input output justify readline writeline tee "
        + "sread swrite string_read string_write";

    private Region StandardScope => field ??= StandardPackage.Build(design);

    /// <summary>Declares functions.</summary>
    /// <param name="scope">Their package.</param>
    /// <param name="names">Their names, between spaces.</param>
    /// <param name="formals">As in <c>s|b xmap?</c>: a bar parts a parameter's names, and "?" is optional.</param>
    /// <param name="body">What they give.</param>
    public static void Add(Region scope, string names, string formals, Func<BuiltinCall, Value> body)
    {
        string[] parameters = formals.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        string[][] spellings = Array.ConvertAll(parameters, parameter => parameter.TrimEnd('?').Split('|'));
        int least = parameters.Count(parameter => !parameter.EndsWith('?'));
        object? arithmetic = scope.Own(VectorArithmetic.KeyFor(Standard.LogicVector))
            ?? scope.Own(VectorArithmetic.KeyFor(Standard.BitVector));
        foreach (string name in names.Split(' '))
        {
            scope.Overload(
                name,
                new Builtin(name, spellings, least, body) { Arithmetic = arithmetic as VectorArithmetic }
            );
        }
    }

    /// <summary>A standard package with some types.</summary>
    public static Region With(params DataType[] types)
    {
        Region scope = new(null, "") { IsStandard = true };
        foreach (var type in types)
        {
            scope.Set(type.Name, type);
        }

        return scope;
    }

    public static void Refuse(Region scope, string names, string what)
    {
        foreach (string name in names.Split(' '))
        {
            scope.Set(name, new SimulationOnlyName(what));
        }
    }

    /// <summary>What every design unit sees.</summary>
    public Region Root() => new Region(null, "").Using(StandardScope);

    /// <summary>A package or a context of the standard libraries; null if there is no such.</summary>
    public Region? Find(string name) =>
        name switch
        {
            "standard" => StandardScope,
            "env" => Environment(),
            "textio" => WithTextIo(With(), $"{TextIo} {VectorTextIo}"),
            "std_logic_textio" => WithTextIo(With(), VectorTextIo),
            "std_logic_1164" => WithTextIo(LogicPackage.Build(), VectorTextIo),
            "numeric_std" => WithTextIo(NumericPackages.NumericStd(), VectorTextIo),
            "numeric_bit" => WithTextIo(NumericPackages.NumericBit(), VectorTextIo),
            "numeric_std_unsigned" => NumericPackages.NumericUnsigned(Standard.LogicVector),
            "numeric_bit_unsigned" => NumericPackages.NumericUnsigned(Standard.BitVector),
            "std_logic_arith" => NumericPackages.Arith(),
            "std_logic_unsigned" or "std_logic_signed" => NumericPackages.Synopsys(
                isSigned: name == "std_logic_signed"
            ),
            "std_logic_misc" => MiscPackage.AddReductions(Elaborate(name, MiscPackage.Source)),
            "math_real" => MathRealPackage.AddFunctions(Elaborate(name, MathRealPackage.Source)),
            "ieee_std_context" => With().Using(Find("std_logic_1164")!).Using(Find("numeric_std")!),
            "ieee_bit_context" => With().Using(Find("numeric_bit")!),
            _ => null,
        };

    private static Region WithTextIo(Region scope, string names)
    {
        Refuse(scope, names, "text input and output");
        return scope;
    }

    private static Region Environment()
    {
        var scope = With();
        Refuse(scope, "stop finish", "the end of a simulation");
        Add(scope, "resolution_limit", "", _ => Typed.At(Standard.Time, 1));
        return scope;
    }

    /// <summary>The part of a package that is best said in VHDL.</summary>
    private Region Elaborate(string name, string declarations)
    {
        SourceText source = new($"ieee.{name}", $"package {name} is {declarations} end;");
        var package = new DesignUnitParser(new VhdlLexer(source, design.Diagnostics).Scan()).ParseUnits().Single();
        Region scope = new(Root().Using(LogicPackage.Build()), "") { IsStandard = true };
        foreach (var item in package.Items)
        {
            design.Declarations.Declare(item, scope, StorageKind.Constant);
        }

        return scope;
    }
}
