using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using Interlock.Core.Actions;
using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>
/// Turns the labels of a model that declares no data, such as an .aut file, into terms, so that a formula can match
/// their arguments. It follows <see cref="LabelPart"/>, and so it cannot fail: whatever is not a numeral, a truth
/// value, a list, a set or a bag is taken for a constructor.
/// </summary>
internal sealed partial class LabelReader(Signature signature)
{
    private TermPool Pool => signature.Pool;

    /// <summary>A label as it is written.</summary>
    public static string TextOf(DataTerm label, Signature signature) =>
        label.Head == signature.MultiAction ? TermText.OfLabel(label) : label.Head.Name;

    /// <summary>A visible label as a term. Its arguments are its actions, and its head keeps its text.</summary>
    public DataTerm Read(string label)
    {
        var actions = ActionText.Actions(label).Select(ReadAction);
        return Pool.Make(new Symbol(label, Sort.Any, isConstructor: true), [.. actions]);
    }

    /// <summary>A numerator, and perhaps a denominator.</summary>
    [GeneratedRegex(@"^(0|-?[1-9][0-9]*)(?: */ *([1-9][0-9]*))?$")]
    private static partial Regex Numeral();

    /// <summary>An element, and its count.</summary>
    [GeneratedRegex(@"^(.+): *([1-9][0-9]*)$")]
    private static partial Regex BagEntry();

    private static BigInteger ParseInteger(Group digits) =>
        BigInteger.Parse(digits.Value, CultureInfo.InvariantCulture);

    private DataTerm ReadAction(string text)
    {
        var action = LabelPart.Parse(text);
        return action.Kind == LabelPartKind.Call
            ? Pool.Make(signature.ActionNamed(action.Name), [.. action.Parts.Select(ReadValue)])
            : Pool.Make(signature.ActionNamed(text.Trim()));
    }

    private DataTerm ReadValue(LabelPart part)
    {
        switch (part.Kind)
        {
            case LabelPartKind.List:
                return Pool.List([.. part.Parts.Select(ReadValue)]);
            case LabelPartKind.Set:
                return ReadSetOrBag(part);
            case LabelPartKind.Atom when part.Name is "true" or "false":
                return Pool.Truth(part.Name == "true");
            case LabelPartKind.Atom when Numeral().Match(part.Name) is { Success: true } numeral:
                var denominator = numeral.Groups[2].Success ? ParseInteger(numeral.Groups[2]) : 1;
                return Pool.Fraction(ParseInteger(numeral.Groups[1]), denominator);
            default:
                DataTerm[] arguments = [.. part.Parts.Select(ReadValue)];
                return Pool.Make(FindConstructor(part.Name, arguments), arguments);
        }
    }

    private DataTerm ReadSetOrBag(LabelPart collection)
    {
        var sets = signature.Rewriter.Sets;

        // mCRL2 writes the empty set as {}, and the empty bag as {:}.
        if (collection.Parts is [] or [{ Name: ":" }])
        {
            return sets.Empty;
        }

        var bagEntries = collection.Parts.Select(part => BagEntry().Match(part.Canonical)).ToList();
        bool isBag = bagEntries.TrueForAll(entry => entry.Success);
        var entries = isBag ? bagEntries.Select(ReadBagEntry) : collection.Parts.Select(ReadSetElement);

        // Every element is made of constructors, so the collection can be listed.
        return sets.Of([.. entries], isBag)!;
    }

    private TableEntry ReadSetElement(LabelPart element) => new(ReadValue(element), Pool.Integer(1));

    private TableEntry ReadBagEntry(Match entry)
    {
        var element = ReadValue(LabelPart.Parse(entry.Groups[1].Value));
        return new TableEntry(element, Pool.Integer(ParseInteger(entry.Groups[2])));
    }

    /// <summary>
    /// The constructor that the formula's own declarations have for a name, or else an undeclared one.
    /// </summary>
    private Symbol FindConstructor(string name, DataTerm[] arguments)
    {
        // A value has a sort if a nameless variable of that sort could take it.
        bool Admits(Sort sort, DataTerm value) =>
            signature.Rewriter.Enumerator.Admits(new UnknownTerm(sort, "", default), value);

        var declared = signature
            .Functions(name)
            .FindAll(symbol => symbol.IsConstructor && symbol.Domain.Length == arguments.Length);
        return declared.Find(symbol => symbol.Domain.Zip(arguments, Admits).All(fits => fits))
            ?? declared.FirstOrDefault()
            ?? signature.Undeclared(name);
    }
}
