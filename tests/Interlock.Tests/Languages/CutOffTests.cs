namespace Interlock.Tests.Languages;

/// <summary>A text that ends inside something that its parser skips.</summary>
public sealed class CutOffTests
{
    [Theory]
    [InlineData("entity e is end; architecture r of e is signal s : (")]
    [InlineData("entity e is end; architecture r of e is alias a is b [")]
    [InlineData("entity e is end; architecture r of e is for all : c use entity work.c; end for")]
    public void A_truncated_text_is_an_error_with_a_place(string text) =>
        Assert.NotNull(Smv.Errors(text, "m.vhd")[0].Location);
}
