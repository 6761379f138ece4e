//! The derive macro of `rdt-cdcl`. Use it through that crate.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Fields, Member, parse_macro_input, parse_quote};

/// Makes an enum or a struct a datatype of the solver, by implementing `Reflect` for it.
#[proc_macro_derive(Datatype)]
pub fn derive_datatype(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(parse_macro_input!(input as DeriveInput)).unwrap_or_else(Error::into_compile_error).into()
}

/// A variant, or the one shape of a struct.
struct Constructor<'a> {
    name: String,
    path: TokenStream,
    /// What the names of its selectors start with.
    prefix: String,
    fields: &'a Fields,
}

fn constructors(input: &DeriveInput) -> Result<Vec<Constructor<'_>>, Error> {
    let refuse = |message| Err(Error::new_spanned(&input.ident, message));
    match &input.data {
        _ if input.generics.lifetimes().next().is_some() => {
            refuse("a datatype cannot borrow: own the data, in a `Box` if it recurs")
        }
        Data::Union(_) => refuse("a union cannot be a datatype: use an enum"),
        Data::Enum(data) if data.variants.is_empty() => {
            refuse("a datatype needs a value, so this enum needs a variant")
        }
        Data::Struct(data) => {
            let name = input.ident.unraw().to_string();
            Ok(vec![Constructor { name, path: quote!(Self), prefix: String::new(), fields: &data.fields }])
        }
        Data::Enum(data) => {
            let constructors = data.variants.iter().map(|variant| {
                let (ident, name) = (&variant.ident, variant.ident.unraw().to_string());
                Constructor { prefix: format!("{name}."), name, path: quote!(Self::#ident), fields: &variant.fields }
            });
            Ok(constructors.collect())
        }
    }
}

fn expand(mut input: DeriveInput) -> Result<TokenStream, Error> {
    input.generics.type_params_mut().for_each(|param| param.bounds.push(parse_quote!(::rdt_cdcl::Reflect)));
    let (mut described, mut written, mut read) = (Vec::new(), Vec::new(), Vec::new());
    for (index, Constructor { name, path, prefix, fields }) in constructors(&input)?.into_iter().enumerate() {
        let members: Vec<Member> = fields.members().collect();
        let selectors = members.iter().map(|member| match member {
            Member::Named(ident) => format!("{prefix}{}", ident.unraw()),
            Member::Unnamed(position) => format!("{prefix}{}", position.index),
        });
        // The span puts a complaint about a field's type on that type.
        let types =
            fields.iter().map(|field| &field.ty).map(|ty| quote_spanned!(ty.span()=> <#ty as ::rdt_cdcl::Reflect>));
        let (types, positions): (Vec<_>, _) = (types.collect(), 0..members.len());
        let bindings: Vec<_> = positions.clone().map(|position| format_ident!("__field{position}")).collect();
        described.push(quote!(.constructor(#name, &[#((#selectors, #types::describe(__group))),*])));
        written.push(quote!(#path { #(#members: #bindings),* } => {
            let __fields = [#(#types::write(#bindings, __solver)?),*];
            ::rdt_cdcl::derived::build::<Self>(__solver, #name, &__fields)
        }));
        read.push(quote!(#index => #path { #(#members: #types::read(__solver, __fields[#positions])?),* }));
    }
    let (ident, (params, arguments, bounds)) = (&input.ident, input.generics.split_for_impl());
    Ok(quote! {
        #[automatically_derived]
        impl #params ::rdt_cdcl::Reflect for #ident #arguments #bounds {
            fn describe(__group: &mut ::rdt_cdcl::derived::Group) -> ::rdt_cdcl::FieldSort {
                __group.member::<Self>(|__group, __decl| __decl #(#described)*)
            }

            fn write(&self, __solver: &mut ::rdt_cdcl::Solver) -> ::core::result::Result<::rdt_cdcl::Term, ::rdt_cdcl::Error> {
                match self { #(#written)* }
            }

            fn read(__solver: &::rdt_cdcl::Solver, __value: ::rdt_cdcl::Term) -> ::core::result::Result<Self, ::rdt_cdcl::Error> {
                let (__index, __fields) = ::rdt_cdcl::derived::take_apart::<Self>(__solver, __value)?;
                ::core::result::Result::Ok(match __index { #(#read,)* _ => ::core::unreachable!() })
            }
        }
    })
}
