/*
 * Merges the static library into one object that any linker can take apart safely. The runtime finds some sections by
 * their bounds, and some only through unwind tables, and not every linker's --gc-sections sees those as uses.
 */
SECTIONS {
  .text.dnepsa_managed : {
    __start___managedcode = .; *(__managedcode) __stop___managedcode = .;
    . = ALIGN(16);
    __start___unbox = .; *(__unbox) __stop___unbox = .;
  }
  .rodata : { *(.rodata) *(.dotnet_eh_table) }
  .data.rel.ro.dnepsa_modules : { __start___modules = .; *(__modules) __stop___modules = .; }
  .data.rel.ro.dnepsa_init : {
    guest_init_start = .; QUAD(0) *(EXCLUDE_FILE(*entry-static.o) .init_array) guest_init_end = .;
  }
  /DISCARD/ : { *(.llvm_addrsig) }
}
