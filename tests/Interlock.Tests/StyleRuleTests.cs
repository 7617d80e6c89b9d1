using Interlock.Style;
using Microsoft.CodeAnalysis.CSharp;

namespace Interlock.Tests;

public sealed class StyleRuleTests
{
    [Theory]
    [InlineData("return ok ? 1 : throw error;", "STYLE01")]
    [InlineData("items.ToList().ForEach(Add);", "STYLE02")]
    [InlineData("(a, b) = (1, 2);", "STYLE03")]
    [InlineData("_ = ok && set.Add(a);", "STYLE04")]
    [InlineData("items.AddRange(ok ? [a] : []);", "STYLE04")]
    [InlineData("items.Select(own => own.Name);", "STYLE05")]
    [InlineData("return a ? 1 : b ? 2 : 3;", "STYLE06")]
    [InlineData("return Next() is var next && next > 0;", "STYLE07")]
    [InlineData("return cache[key] = Compute();", "STYLE08")]
    [InlineData("(a, b) = (b, a); var (c, d) = Split(); return a ?? throw error;", "")]
    public void Each_rule_finds_what_it_is_for(string body, string expected) => Assert.Equal(expected, BrokenBy(body));

    [Theory]
    [InlineData(40, "")]
    [InlineData(41, "STYLE09")]
    public void A_method_has_at_most_forty_statements(int count, string expected) =>
        Assert.Equal(expected, BrokenBy(string.Concat(Enumerable.Repeat("Step();", count))));

    private static string BrokenBy(string body)
    {
        var nodes = CSharpSyntaxTree.ParseText($"class C {{ object M() {{ {body} }} }}").GetRoot().DescendantNodes();
        var broken = StyleRules.All.Where(rule => nodes.Any(rule.IsBrokenBy));
        return string.Join(' ', broken.Select(rule => rule.Descriptor.Id));
    }
}
