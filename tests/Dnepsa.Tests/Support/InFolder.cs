namespace Dnepsa.Tests.Support;

/// <summary>Tests that run programs in an empty folder of their own, outside the checkout.</summary>
public abstract class InFolder
{
    protected static readonly string Depots = Repository.Path("examples/depots.min");

    protected string Folder { get; private set; } = "";

    protected static string Case(string name) => Repository.Path($"tests/cases/{name}.min");

    [SetUp]
    public void MakeFolder()
    {
        Assert.That(File.Exists(Repository.Binary), "The binary is not built: run 'dotnet pwsh build.ps1 test'.");
        Folder = Directory.CreateTempSubdirectory("dnepsa test ").FullName;
    }

    [TearDown]
    public void RemoveFolder() => Directory.Delete(Folder, recursive: true);

    protected string Save(string name, string text)
    {
        File.WriteAllText(Path.Join(Folder, name), text);
        return name;
    }

    protected string Load(string name) => File.ReadAllText(Path.Join(Folder, name));

    private protected Ran Run(string program, params string[] arguments) =>
        Repository.Finish(Repository.Start(program, arguments, Folder));

    private protected Ran Shell(string script, params string[] arguments) =>
        Run("sh", ["-ec", script, "sh", .. arguments]);

    private protected Ran Dnepsa(params string[] arguments) => Run(Repository.Binary, arguments);

    private protected Ran Pipe(string input, params string[] arguments) =>
        Repository.Finish(Repository.Start(Repository.Binary, arguments, Folder), input);
}
