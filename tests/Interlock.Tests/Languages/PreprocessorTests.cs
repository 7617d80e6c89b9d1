using System.Text.RegularExpressions;
using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Languages.Preprocessing;

namespace Interlock.Tests.Languages;

/// <summary>The C preprocessor on chosen texts. In a text, § marks where an error must point.</summary>
public sealed partial class PreprocessorTests
{
    /// <summary>A text, and its expansion without white space.</summary>
    public static readonly TheoryData<string, string> Expansions = new()
    {
        { "#define N M+2\n#define M 4\nN-1", "4+2-1" },
        { "#define twice(x) (x)*2\ntwice(twice(a) ) twice", "((a)*2)*2twice" },
        { "#define loop loop+1\nloop", "loop+1" },
        { "#define a b\n#define b a\na b", "ab" },
        { "#define f(x) x+f(x)\nf(f(1))", "1+f(1)+f(1+f(1))" },
        { "#define id(x) x\n#define g(y) [y]\nid(g)(3) id(id)(4)", "[3]id(4)" },
        { "#define join(a,b) a ## b\n#define p1 yes\njoin(p,1) join(,q) join(r,)", "yesqr" },
        { "#define say(x) #x\nsay(a \"b\")", "\"a\\\"b\\\"\"" },
        { "#define all(first, ...) first(__VA_ARGS__)\nall(f, 1, (2, 3)) all(g)", "f(1,(2,3))g()" },
        { "#define long a \\\n b\nlong /* long */ \"long\" // long", "ab\"long\"" },
        { "#define f(x, y) y x\nf(1,\n2)", "21" },
        { "#define A 2\n#if A > 1 && !defined(B) && defined A\nyes\n#elif 1/0\nno\n#else\nno\n#endif", "yes" },
        { "#if 0\n#if 1/0\n#else\n#error no\n#endif\n#elif 0x10 == 020 ? -1 < 0 : 0\nyes\n#endif", "yes" },
        { "#define A\n#undef A\n#ifdef A\nno\n#endif\n#ifndef A\nyes\n#endif", "yes" },
        { "#if 1 || 1/0\n#if 1 + 2 * 3 - (8 >> 1) == 7 % 4\nyes\n#endif\n#endif", "yes" },
        { "#if 3 - 4u > 0 && -1 > 0u && (1 ? -1 : 0u) > 0 && -1u / 2 > 0 && -1 >> 1u < 0\nyes\n#endif", "yes" },
        { "#if 0xffffffffffffffff > 0 && 1 << 64 == 0 && 8 << -1 == 4 && 0b10 == 2 && (0, 1)\nyes\n#endif", "yes" },
        { "#if 'a' == 97 && '\\n' == 10 && '\\x41' == '\\101' && '\\'' == 39 && 'ab' == 24930\nyes\n#endif", "yes" },
        { "#define ON defined(X) || defined Y\n#define Y 0\n#if ON\nyes\n#endif", "yes" },
        { "#define B\n#ifdef A\nno\n#elifndef B\nno\n#elifdef B\nyes\n#else\nno\n#endif", "yes" },
        { "#define HERE __LINE__\n\nHERE\n#line 40 \"other\"\nHERE __FILE__ __INCLUDE_LEVEL__", "340\"other\"0" },
        { "#define two(x) x x\ntwo(__COUNTER__) __COUNTER__", "001" },
        { "#define log(f, args...) p(f, ## args)\nlog(a) log(a,) log(a, b, c)", "p(a)p(a,)p(a,b,c)" },
        { "#define E\n#define g(f, ...) p(f __VA_OPT__(,) __VA_ARGS__)\ng(a) g(a, E) g(a, b)", "p(a)p(a)p(a,b)" },
        { "#define f(a, ...) __VA_OPT__(,) a __VA_ARGS__\nf(__COUNTER__, __COUNTER__)", ",01" },
        { "#define f(a, ...) __VA_OPT__(a)\nf(__COUNTER__) __COUNTER__", "1" },
        { "#define f(a) a*g\n#define g(a) f(a)\nf(2)(9)", "2*9*g" },
        { "#define ab yes\na\\\nb // c \\\nno\n#define C 1 \\ \n 2\nC", "yes12" },
        { "#define f(x) [x]\nf(a\n#ifdef f\nb\n#else\nc\n#endif\n)", "[ab]" },
        { "#define N 1\n#pragma push_macro(\"N\")\n#undef N\nN\n#pragma pop_macro(\"N\")\nN", "N1" },
        { "#define a 1\na$b $a", "a$b$a" },
        { "#if defined(__has_include) && !__has_include(\"absent.h\")\nyes\n#endif", "yes" },
    };

    [Theory]
    [MemberData(nameof(Expansions))]
    public void Macros_and_conditions_follow_C(string text, string expected) =>
        Assert.Equal(expected, WithoutSpace(Preprocess(text).Text));

    [NeedsTool("cpp")]
    public void The_expected_expansions_are_those_of_cpp()
    {
        using Scratch scratch = new();
        Assert.All(Expansions, row =>
        {
            string file = scratch.Write("text.c", row[0] + "\n");
            string output = ReferenceTool.Run("cpp", scratch.Folder, "-P", "-w", file);
            Assert.Equal(row[1], WithoutSpace(output));
        });
    }

    [Fact]
    public void A_macro_does_not_fuse_with_its_neighbours() =>
        Assert.Equal("- -1 < >", Preprocess("#define N -1\n#define G >\n-N <G").Text.Trim());

    [Theory]
    [InlineData("#define E\n-E-", "- -")]
    [InlineData("#define id(x) x\nid(1)id(a)", "1 a")]
    [InlineData("#define send(c, v) c!v\nsend(q,!b)", "q!!b")]
    [InlineData("#define id(x) x\nid(a\n-b)", "a -b")]
    [InlineData("a/*\n*/-b", "a\n-b")]
    public void Blanks_and_line_ends_are_where_Spin_sees_them(string text, string expected) =>
        Assert.Equal(expected, Preprocess(text).Text.Trim());

    [Fact]
    public void A_definition_from_outside_wins_and_a_misspelt_one_is_reported()
    {
        var options = new LoadOptions
        {
            Definitions = new Dictionary<string, string> { ["SIZE"] = "5", ["SIZF"] = "1" },
        };
        var report = Smv.Check("#define SIZE 2\n#undef SIZE\nMODULE main SPEC SIZE = 5", options);
        Assert.Equal("h", report.VerdictLetters());
        Assert.Equal("did you mean 'SIZE'?", Assert.Single(report.Warnings()).Hint);
    }

    [Fact]
    public void Places_are_those_of_the_included_file()
    {
        using Scratch scratch = new();
        string part = scratch.Write("parts/part.smv", "#pragma once\n/* two\nlines */ MODULE part\n  INIT nothing\n");
        string main = scratch.Write(
            "main.smv",
            "#include \"parts/part.smv\"\n#include \"parts/part.smv\"\nMODULE main VAR p : part;"
        );
        var refusal = Assert.Throws<ModelException>(() => Model.Load([main]));
        Assert.Equal($"{part}:4:8", Assert.Single(refusal.Diagnostics).Location?.ToString());
    }

    [Theory]
    [InlineData("#define WIDE 100000\nMODULE main INIT WIDE = WIDE & §y", "'y' is not declared")]
    [InlineData("#define BAD TRUE & y\nMODULE main INIT §BAD", "'y' is not declared")]
    [InlineData("#define NOT(x) !(x)\nMODULE main INIT NOT(\n §y)", "'y' is not declared")]
    [InlineData("#§if 1\nMODULE main", "has no #endif")]
    [InlineData("#§endif", "has no #if")]
    [InlineData("#§defin X", "did you mean 'define'?")]
    [InlineData("#§error too many plates", "too many plates")]
    [InlineData("#include §\"missing.smv\"", "no such file")]
    [InlineData("#define f(a) a\n§f(1, 2)", "takes 1 argument(s), but is given 2")]
    [InlineData("#define f(a) a\n§f(1", "never end")]
    [InlineData("#if 1 §/ 0\n#endif", "division by zero")]
    [InlineData("#if §18446744073709551616\n#endif", "not a 64-bit number")]
    [InlineData("#if §1uu\n#endif", "not a 64-bit number")]
    [InlineData("#if §''\n#endif", "has no characters")]
    [InlineData("#if §MAX(1, 2)\n#endif", "not a macro that takes arguments")]
    [InlineData("#define f§(a, a) a", "two parameters named 'a'")]
    [InlineData("#define f(a) a §##", "something to join")]
    [InlineData("#define f(...) §__VA_OPT__(a", "in parentheses")]
    [InlineData("#§pragma GCC error \"too small\"", "too small")]
    [InlineData("MODULE main §/* open", "never ends")]
    public void Errors_point_at_what_the_user_wrote(string marked, string message) => Smv.AssertError(marked, message);

    [Fact]
    public void Runaway_expansion_is_refused()
    {
        string doubling = string.Concat(Enumerable.Range(0, 40).Select(i => $"#define m{i} m{i + 1} m{i + 1}\n"));
        var error = Assert.Single(Smv.Errors(doubling + "m0"));
        Assert.Contains("expand to more than", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_file_that_includes_itself_is_refused()
    {
        using Scratch scratch = new();
        string file = scratch.Write("self.smv", "#include \"self.smv\"");
        var refusal = Assert.Throws<ModelException>(() => Model.Load([file]));
        Assert.Contains("deep", refusal.Message, StringComparison.Ordinal);
    }

    private static ExpandedText Preprocess(string text)
    {
        DiagnosticBag diagnostics = new();
        Preprocessor preprocessor = new(CommentStyle.C, new Dictionary<string, string>(), diagnostics, new Budget());
        var expanded = preprocessor.Run(new SourceText("text", text));
        Assert.Empty(diagnostics.Items);
        return expanded;
    }

    private static string WithoutSpace(string text) => Space().Replace(text, "");

    [GeneratedRegex(@"\s")]
    private static partial Regex Space();
}
