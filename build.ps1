<#
.SYNOPSIS
Builds, tests, installs and packages Dnepsa. Run it as: dotnet tool restore && dotnet pwsh build.ps1 [TASK]

.PARAMETER Task
build    artifacts/bin, artifacts/lib and artifacts/include (the default)
test     build, then run every test
lint     check the formatting and the analyzers on all C# code
install  build, then copy to -Prefix, with a pkg-config file and a CMake package
package  artifacts/packages: a portable archive, the Dnepsa.Fast NuGet package and the dnepsa tool
libraries only compile what package and wheel hold, for each instruction set
wheel    artifacts/packages: the Python wheel
platforms build for Arm64 and Windows too, test them under qemu and Wine, and test matrices without AVX-512 and the
         packages on glibc 2.28
race     build, then run bench/Dnepsa.Race with the remaining arguments
micro    run the BenchmarkDotNet benchmarks with the remaining arguments

.PARAMETER Isa
The instruction set: this PC's by default.

.PARAMETER Sysroot
The folder of an older glibc for x86-64 Linux, which package and wheel then link against.

.PARAMETER Runtime
linux-arm64 cross-builds, into artifacts/linux-arm64. It needs clang and the aarch64-linux-gnu gcc and binutils.
win-x64 cross-builds, into artifacts/win-x64. It needs clang, lld and MinGW's import libraries.
#>
[CmdletBinding(PositionalBinding = $false)]
param(
    [Parameter(Position = 0)]
    [ValidateSet('build', 'test', 'lint', 'install', 'package', 'libraries', 'wheel', 'platforms', 'race', 'micro')]
    [string] $Task = 'build',

    [ValidateSet('native', 'x86-64-v2', 'x86-64-v3', 'x86-64-v4')]
    [string] $Isa = 'native',

    [ValidateSet('linux-x64', 'linux-arm64', 'win-x64')]
    [string] $Runtime,

    [string] $Prefix,

    [string] $Sysroot,

    [Parameter(ValueFromRemainingArguments)]
    [string[]] $Rest = @()
)

Set-StrictMode -Version Latest
$ErrorActionPreference = 'Stop'
$PSNativeCommandUseErrorActionPreference = $true

[string] $Artifacts = Join-Path $PSScriptRoot artifacts
[string] $Solution = Join-Path $PSScriptRoot Dnepsa.sln
[string] $Properties = Join-Path $PSScriptRoot Directory.Build.props
[string] $Version = (Select-Xml -LiteralPath $Properties -XPath '//Version').Node.InnerText
[string] $Architecture = [Runtime.InteropServices.RuntimeInformation]::OSArchitecture
[string] $OwnRuntime = "$($IsWindows ? 'win' : 'linux')-$Architecture".ToLowerInvariant()

$Runtime = $Runtime ? $Runtime : $OwnRuntime
[bool] $ForWindows = $Runtime.StartsWith('win')
[bool] $IsArm = $Runtime.EndsWith('arm64')
[string] $Output = $Runtime -eq $OwnRuntime ? $Artifacts : (Join-Path $Artifacts $Runtime)
[string] $Baseline = $IsArm ? 'armv8-a' : 'x86-64-v2'
[string[]] $Levels = $IsArm ? @() : @('x86-64-v3', 'x86-64-v4')
[string] $Target = $Isa -eq 'native' -and $Runtime -ne $OwnRuntime ? $Baseline : $Isa
[string[]] $FastTests = '-p:Optimize=true', '-p:RunAnalyzers=false'
[string[]] $CrossTools = @()
if ($Runtime -ne $OwnRuntime -and ($IsWindows -or $Runtime -eq 'linux-x64')) {
    throw "$Runtime cannot be built on $OwnRuntime."
}

if ($Sysroot) {
    $env:DNEPSA_SYSROOT = (Resolve-Path -LiteralPath $Sysroot).Path
}

if ($Runtime -ne $OwnRuntime -and $IsArm) {
    $CrossTools = @(
        '-p:CppCompilerAndLinker=clang', '-p:ObjCopyName=aarch64-linux-gnu-objcopy', '-p:ToolPrefix=aarch64-linux-gnu-'
    )
}

# Compiles a project with NativeAOT and returns the folder of the result. Each instruction set has a folder of its own.
function Publish-Native([string] $Project, [string] $InstructionSet) {
    $work = Join-Path $Output aot $InstructionSet
    dotnet publish (Join-Path $PSScriptRoot src $Project) --configuration Release --runtime $Runtime `
        --verbosity quiet --artifacts-path $work --output (Join-Path $work $Project) `
        "-p:IlcInstructionSet=$InstructionSet" @CrossTools | Out-Host
    Join-Path $work $Project
}

# Replaces the file instead of writing into it, so that a program that has it open is not harmed.
function Copy-File([string] $From, [string] $To) {
    New-Item -ItemType Directory -Force (Split-Path $To) | Out-Null
    [IO.File]::Delete($To)
    Copy-Item -LiteralPath $From -Destination $To
}

function Build-Into([string] $Root, [string] $InstructionSet) {
    $cli = Publish-Native Dnepsa.Cli $InstructionSet
    $library = Publish-Native Dnepsa.Native $InstructionSet
    foreach ($header in 'include/dnepsa.h', 'include/dnepsa/lemon.hpp') {
        Copy-File (Join-Path $PSScriptRoot src/Dnepsa.Native $header) (Join-Path $Root $header)
    }

    if ($ForWindows) {
        Copy-File (Join-Path $cli dnepsa.exe) (Join-Path $Root bin/dnepsa.exe)
        Copy-File (Join-Path $library libdnepsa.dll) (Join-Path $Root bin/libdnepsa.dll)

        # Visual C++ and MinGW read the same format, and look for it under different names.
        Copy-File (Join-Path $library libdnepsa.lib) (Join-Path $Root lib/libdnepsa.lib)
        Copy-File (Join-Path $library libdnepsa.lib) (Join-Path $Root lib/libdnepsa.dll.a)
        return
    }

    Copy-File (Join-Path $cli dnepsa) (Join-Path $Root bin/dnepsa)
    Copy-File (Join-Path $library libdnepsa.a) (Join-Path $Root lib/libdnepsa.a)
    Copy-File (Join-Path $library libdnepsa.so) (Join-Path $Root lib/libdnepsa.so.1)
    ln -sf libdnepsa.so.1 (Join-Path $Root lib/libdnepsa.so)
}

function Install-Into([string] $Root, [string] $InstructionSet) {
    Build-Into $Root $InstructionSet
    foreach ($template in Get-ChildItem (Join-Path $PSScriptRoot packaging)) {
        $subfolder = $template.Extension -eq '.pc' ? 'pkgconfig' : 'cmake/dnepsa'
        $folder = New-Item -ItemType Directory -Force (Join-Path $Root lib $subfolder)
        $text = [IO.File]::ReadAllText($template).Replace('@VERSION@', $Version)
        [IO.File]::WriteAllText((Join-Path $folder $template.Name), $text)
    }
}

function New-Packages {
    $packages = Join-Path $Artifacts packages
    $name = "dnepsa-$Version-$Runtime"
    $stage = Join-Path $Artifacts stage $name
    $stage, (Join-Path $packages "$name.zip") | Where-Object { Test-Path $_ } | Remove-Item -Recurse -Force
    New-Item -ItemType Directory -Force $packages | Out-Null
    Install-Into $stage $Baseline
    $texts = 'README.md', 'THIRD-PARTY-NOTICES', 'docs', 'examples' | ForEach-Object { Join-Path $PSScriptRoot $_ }
    Copy-Item -Recurse -Destination $stage -LiteralPath $texts

    # glibc's loader, or on Windows the baseline library itself, prefers these on a processor that can run them.
    foreach ($level in $Levels) {
        $library = Publish-Native Dnepsa.Native $level
        if ($ForWindows) {
            Copy-File (Join-Path $library libdnepsa.dll) (Join-Path $stage bin "libdnepsa-$level.dll")
        }
        else {
            Copy-File (Join-Path $library libdnepsa.so) (Join-Path $stage lib/glibc-hwcaps $level libdnepsa.so.1)
        }
    }

    $archive = Join-Path $packages $name
    if ($ForWindows) {
        Compress-Archive $stage "$archive.zip"
    }
    else {
        tar --create --gzip --owner=0 --group=0 --file "$archive.tar.gz" --directory (Split-Path $stage) $name
    }

    foreach ($project in 'Dnepsa.Fast', 'Dnepsa.Cli') {
        dotnet pack (Join-Path $PSScriptRoot src $project) --configuration Release --verbosity quiet --output $packages
    }

    Get-ChildItem $packages | ForEach-Object FullName
}

if ($Rest -and $Task -notin 'test', 'race', 'micro') {
    throw "'$Rest' is not understood. See: dotnet pwsh build.ps1 -?"
}

if ($Runtime -ne $OwnRuntime -and $Task -notin 'build', 'install', 'package') {
    throw '-Runtime is for build, install and package.'
}

if ($IsWindows -and $Task -in 'wheel', 'platforms', 'race') {
    throw "$Task runs only on Linux."
}

switch ($Task) {
    build {
        Build-Into $Output $Target
        "Built dnepsa $Version in $Output"
    }
    test {
        # A debug build, so that the engine's assertions are on. The binary and the C libraries are the optimised ones.
        $tests = Join-Path $PSScriptRoot tests/Dnepsa.Tests
        if ($Rest -or $IsWindows) {
            Build-Into $Artifacts $Isa
            dotnet test $tests @Rest
            break
        }

        # The build and most tests leave a core free, on which the packages are compiled and tested meanwhile. With an
        # -Isa of theirs, the build would share a folder with them, and so comes first.
        if ($Isa -ne 'native') {
            Build-Into $Artifacts $Isa
        }

        $compiling = Start-ThreadJob { dotnet pwsh $using:PSCommandPath libraries 2>&1 }
        try {
            if ($Isa -eq 'native') {
                Build-Into $Artifacts $Isa
            }

            dotnet build $tests @FastTests --verbosity quiet
            $packaging = Start-ThreadJob {
                $using:compiling | Wait-Job | Out-Null
                dotnet test $using:tests --no-build --filter TestCategory=Packages 2>&1
                $LASTEXITCODE
            }
            dotnet test $tests --no-build --filter 'TestCategory!=Packages&TestCategory!=Platforms'
        }
        finally {
            Get-Job | Wait-Job | Out-Null
        }

        $printed = @($packaging | Receive-Job)
        $printed | Select-Object -SkipLast 1
        if ($printed[-1] -ne 0) {
            throw 'The tests of the packages failed.'
        }
    }
    lint {
        # In a folder of its own, so that it may run beside the other tasks.
        dotnet build $Solution --no-incremental --verbosity quiet --artifacts-path (Join-Path $Artifacts lint)
        dotnet csharpier check $PSScriptRoot
    }
    install {
        if (-not $Prefix) {
            throw 'install needs -Prefix DIR.'
        }

        Install-Into $PSCmdlet.GetUnresolvedProviderPathFromPSPath($Prefix) $Target
        "Installed dnepsa $Version in $Prefix"
    }
    package {
        New-Packages
    }
    libraries {
        Publish-Native Dnepsa.Cli $Baseline
        @($Baseline) + $Levels | ForEach-Object { Publish-Native Dnepsa.Native $_ }
    }
    wheel {
        # Debian's own python3 has the build tools, where one earlier on the path may not.
        $python = @($env:PYTHON, 'python3', '/usr/bin/python3') | Where-Object {
            try { $_ -and (& $_ -c 'import build.__main__, wheel; print(1)' 2>$null) } catch { $false }
        } | Select-Object -First 1
        if (-not $python) {
            throw 'wheel needs a python3 with the packages build, setuptools and wheel. Set PYTHON to name one.'
        }

        $packages = New-Item -ItemType Directory -Force (Join-Path $Artifacts packages)
        Get-ChildItem $packages -Filter *.whl | Remove-Item
        & $python -m build --wheel --no-isolation --outdir $packages $PSScriptRoot
    }
    platforms {
        Build-Into $Artifacts $Isa
        $arm = Start-ThreadJob { dotnet pwsh $using:PSCommandPath -Runtime linux-arm64 2>&1; $LASTEXITCODE }
        dotnet pwsh $PSCommandPath -Runtime win-x64
        dotnet pwsh $PSCommandPath package -Runtime win-x64
        $printed = @($arm | Receive-Job -Wait -AutoRemoveJob)
        if ($printed[-1] -ne 0) {
            throw "The Arm64 build failed: $printed"
        }

        dotnet publish (Join-Path $PSScriptRoot tests/Dnepsa.Windows) --configuration Release --runtime win-x64 `
            --self-contained --verbosity quiet `
            --artifacts-path (Join-Path $Artifacts win-x64 build) --output (Join-Path $Artifacts win-x64 tests)
        $tests = Join-Path $PSScriptRoot tests/Dnepsa.Tests
        dotnet test $tests @FastTests --filter TestCategory=Platforms

        # Some kernels for matrices take another path on a processor without AVX-512.
        if ([Runtime.Intrinsics.X86.Avx512F]::IsSupported) {
            dotnet test $tests --no-build --environment DOTNET_EnableAVX512=0 --filter 'PlanProperties|AwkwardProperties'
        }
    }
    race {
        Build-Into $Artifacts $Isa
        dotnet run --project (Join-Path $PSScriptRoot bench/Dnepsa.Race) --configuration Release -- @Rest
    }
    micro {
        dotnet run --project (Join-Path $PSScriptRoot bench/Dnepsa.Micro) --configuration Release -- @Rest
    }
}
