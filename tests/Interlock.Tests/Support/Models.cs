namespace Interlock.Tests.Support;

/// <summary>The way for a test to read a model, so that a failed <see cref="Trial"/> can show its text.</summary>
internal static class Models
{
    public static Model Parse(string text, string fileName, LoadOptions? options = null)
    {
        Trial.Current?.ModelText = text;
        return Model.Parse(text, fileName, options);
    }
}
