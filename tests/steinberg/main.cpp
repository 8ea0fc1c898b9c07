// Runs Steinberg's test classes on the VST3 bundle that is named, and prints a line for each.

#include <iostream>

#include "public.sdk/source/vst/hosting/hostclasses.h"
#include "public.sdk/source/vst/hosting/plugprovider.h"
#include "public.sdk/source/vst/testsuite/vsttestsuite.h"
#include "public.sdk/source/vst/testsuite/general/parameterfunctionname.h"
#include "public.sdk/source/vst/testsuite/processing/processcontextrequirements.h"
#include "public.sdk/source/vst/utility/stringconvert.h"

using namespace Steinberg;
using namespace Steinberg::Vst;

namespace Steinberg {
DEF_CLASS_IID(ITest)
DEF_CLASS_IID(ITestResult)
}

struct Errors : U::ImplementsNonDestroyable<U::Directly<ITestResult>> {
    std::string text;
    void PLUGIN_API addErrorMessage(const tchar* message) override { text += " " + Vst::StringConvert::convert(message); }
    void PLUGIN_API addMessage(const tchar*) override {}
};

static ITestPlugProvider* provider;
static int failures = 0;

template <typename Test, typename... Arguments> void run(Arguments... arguments) {
    auto test = owned(new Test(provider, arguments...));
    Errors errors;
    bool passes = test->setup() && test->run(&errors);
    passes &= test->teardown();
    failures += !passes;
    std::cout << (passes ? "passed: " : "FAILED: ") << test->getName() << errors.text << std::endl;
}

template <typename... Tests, typename... Arguments> void run_each(Arguments... arguments) {
    (run<Tests>(arguments...), ...);
}

int main(int count, char** arguments) {
    std::string error = "name one bundle";
    auto module = count == 2 ? VST3::Hosting::Module::create(arguments[1], error) : nullptr;
    if (!module) {
        std::cerr << error << std::endl;
        return 2;
    }
    auto host = owned(new HostApplication);
    PluginContextFactory::instance().setPluginContext(host);
    TestingPluginContext::set(host);
    auto factory = module->getFactory();
    factory.setHostContext(host);
    auto plugin = owned(new PlugProvider(factory, factory.classInfos().at(0), true));
    if (!plugin->initialize()) {
        return 2;
    }
    provider = plugin;

    // Two classes are left out, as in Steinberg's own validator: InvalidStateTransitionTest and
    // RepeatIdenticalStateTransitionTest demand opposite answers to a second `initialize`.
    run_each<EditorClassesTest, ScanBussesTest, ScanParametersTest, MidiMappingTest, MidiLearnTest, UnitInfoTest,
             ProgramInfoTest, TerminateInitializeTest, UnitStructureTest,
             BusConsistencyTest, BusInvalidIndexTest, BusActivationTest,
             CheckAudioBusArrangementTest, SideChainArrangementTest, NoteExpressionTest, KeyswitchTest,
             ProcessContextRequirementsTest, ParameterFunctionNameTest>();
    run_each<ValidStateTransitionTest, SuspendResumeTest, ProcessTest, ProcessThreadTest, SilenceFlagsTest,
             SilenceProcessingTest, FlushParamTest, FlushParamTest2, FlushParamTest3, VariableBlockSizeTest,
             ProcessFormatTest, BypassPersistenceTest, ProcessTailTest, ProcessInputOverwritingTest>(kSample32);
    for (auto input : {SpeakerArr::kMono, SpeakerArr::kStereo, SpeakerArr::k51}) {
        for (auto output : {SpeakerArr::kMono, SpeakerArr::kStereo, SpeakerArr::k51}) {
            run<SpeakerArrangementTest>(kSample32, input, output);
        }
    }
    for (bool is_sample_accurate : {false, true}) {
        for (int32 every_frames : {1, 100}) {
            run<AutomationTest>(kSample32, every_frames, 50, is_sample_accurate);
        }
    }
    return failures > 0;
}
