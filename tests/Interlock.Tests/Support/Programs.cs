namespace Interlock.Tests.Support;

/// <summary>Builds and runs code that Interlock has written.</summary>
internal static class Programs
{
    private const string Project = """
        <Project Sdk="Microsoft.NET.Sdk">
          <PropertyGroup>
            <OutputType>Exe</OutputType>
            <TargetFramework>net10.0</TargetFramework>
            <ImplicitUsings>enable</ImplicitUsings>
            <RunAnalyzers>false</RunAnalyzers>
            <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
          </PropertyGroup>
        </Project>
        """;

    /// <summary>The output of some C# statements, compiled with the other C# files of a folder.</summary>
    public static string RunCSharp(Scratch scratch, string statements)
    {
        scratch.Write("Main.cs", statements);
        string project = scratch.Write("main.csproj", Project);
        string[] arguments = ["run", "--project", project, "--disable-build-servers", "-p:UseAppHost=false"];
        return ReferenceTool.Run("dotnet", scratch.Folder, arguments);
    }

    /// <summary>The output of a C program, which must compile without a warning.</summary>
    public static string RunC(Scratch scratch, string text)
    {
        string source = scratch.Write("main.c", text);
        string[] arguments = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-o", "main", source];
        Assert.Equal("", ReferenceTool.Run("gcc", scratch.Folder, arguments));
        return ReferenceTool.Run(Path.Combine(scratch.Folder, "main"), scratch.Folder);
    }
}
