import pytest

from mmulb.ui.common.bundling import bundled


def write(folder, **modules):
    for name, text in modules.items():
        (folder / f"{name}.js").write_text(text)
    return folder / "main.js"


def test_a_module_comes_once_and_before_those_that_import_it(tmp_path):
    text = bundled(
        write(
            tmp_path,
            main='import { twice } from "./twice.js";\nimport {\n  one as unit,\n} from "./one.js";\n',
            twice='import { one } from "./one.js";\nexport function twice() {}',
            one="export const one = 1;",
        )
    )
    assert text.count("const one = 1;") == 1
    assert text.index("return { one };") < text.index("return { twice };") < text.index("one: unit")
    assert "import" not in text
    assert "export" not in text


def test_a_circle_is_refused_by_name(tmp_path):
    main = write(tmp_path, main='import { a } from "./a.js";', a='import { b } from "./main.js";')
    with pytest.raises(ImportError, match=r"main\.js and a\.js import each other"):
        bundled(main)
