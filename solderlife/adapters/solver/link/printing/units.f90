! What only Fortran can do for rows.c.

! ccx holds the .dat file open as unit 5. The text may have several lines, and the write ends the last.
subroutine write_to_dat(text, length) bind(c)
    use iso_c_binding
    integer(c_int), value :: length
    character(kind=c_char), target :: text(length)
    character(length), pointer :: lines
    call c_f_pointer(c_loc(text), lines)
    write (5, '(a)') lines
    flush (5)
end subroutine

subroutine format_as_ccx(number, text) bind(c)
    use iso_c_binding
    real(c_double), value :: number
    character(kind=c_char) :: text(13)
    character(13) :: word
    write (word, '(1p,e13.6)') number
    text = transfer(word, text)
end subroutine
