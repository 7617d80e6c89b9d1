using System.Text.RegularExpressions;
using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Languages.Preprocessing;

namespace Interlock.Tests.Languages;

/// <summary>Compares the preprocessor with <c>cpp</c> on random conditions and random macro calls.</summary>
public sealed partial class RandomPreprocessorTests
{
    [NeedsTool("cpp")]
    [Hunted]
    public void Conditions_agree_with_cpp() =>
        Assert.Equal(30, CompareWithCpp(seeds: 30, generator => generator.Conditions()));

    [NeedsTool("cpp")]
    [Hunted]
    public void Macro_calls_agree_with_cpp() =>
        Assert.InRange(CompareWithCpp(seeds: 150, generator => generator.Calls()), 50, 150);

    /// <summary>Compares one text for each seed, and gives the number of those that cpp accepts.</summary>
    private static int CompareWithCpp(int seeds, Func<RandomMacros, string> generate)
    {
        int accepted = 0;
        foreach (int seed in Dice.Seeds(seeds))
        {
            string text = generate(new RandomMacros(new Dice(seed)));
            if (AssertAgreesWithCpp(text))
            {
                accepted++;
            }
        }

        return accepted;
    }

    /// <summary>Requires the same tokens as cpp gives. False if cpp refuses the text.</summary>
    private static bool AssertAgreesWithCpp(string text)
    {
        using Scratch scratch = new();
        Trial.Current?.ModelText = text;
        string file = scratch.Write("text.c", text);
        string expected = ReferenceTool.Run("cpp", scratch.Folder, "-std=gnu99", "-P", "-w", file);
        DiagnosticBag diagnostics = new();
        Preprocessor preprocessor = new(CommentStyle.C, new Dictionary<string, string>(), diagnostics, new Budget());
        string actual = preprocessor.Run(new SourceText("text.c", text)).Text;
        if (expected.Contains("error:", StringComparison.Ordinal))
        {
            // Pasting punctuation is the one mistake that is let through, since it can only mean the two side by side.
            Assert.True(diagnostics.HasErrors || expected.Contains("error: pasting", StringComparison.Ordinal), text);
            return false;
        }

        Assert.True(diagnostics.Items.Count == 0, $"{string.Join(" ", diagnostics.Items)} in\n{text}");
        Assert.True(Tokens(expected) == Tokens(actual), $"{text}\ncpp: {Tokens(expected)}\nours: {Tokens(actual)}");
        return true;
    }

    /// <summary>C leaves it open where a string made of an expanded argument has its blanks.</summary>
    private static string Tokens(string text) =>
        string.Join(' ', Token().Matches(text).Select(match => match.Value.Replace(" ", "", StringComparison.Ordinal)));

    [GeneratedRegex(
        """
            "(\\.|[^"\\])*"|'(\\.|[^'\\])*'|\w+|\S
            """
    )]
    private static partial Regex Token();
}
